import { routeBuiltIns } from './environment/patch-process.js';
import { installFileHooks } from './files/hooks.js';
import { installInstrumentation } from './instrument/install.js';
import { requestFromEnvironment } from './instrument/selection/request.js';

installFileHooks();
routeBuiltIns();
const request = requestFromEnvironment(process.env);
if (request) installInstrumentation(request, { manyProcesses: true });
