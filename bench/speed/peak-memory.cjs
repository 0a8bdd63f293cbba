// Loaded into each process of the command. Samples, since a worker is killed and has no last word.
const { writeFileSync } = require('node:fs');
const path = require('node:path');

const note = () =>
  writeFileSync(path.join(process.env.PROBE_FOLDER, String(process.pid)), String(process.resourceUsage().maxRSS));
setInterval(note, 100).unref();
process.on('exit', note);
