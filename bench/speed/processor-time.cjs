// Loaded into each process of the command. Samples, since a worker may be killed and have no last word.
const { constants, writeFileSync } = require('node:fs');
const path = require('node:path');

const file = path.join(process.env.PROBE_FOLDER, String(process.pid));

function note() {
  const { user, system } = process.cpuUsage();
  // The number only grows, so the file need not be emptied, and a kill cannot leave it empty.
  writeFileSync(file, String(user + system), { flag: constants.O_WRONLY | constants.O_CREAT });
}
setInterval(note, 100).unref();
process.on('exit', note);
