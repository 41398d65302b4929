// Preloaded into gen: at one of its writes to the project, the process is killed, waits or fails.
const fs = require("node:fs");

const { KILL_AT, HOLD_UNTIL, FAIL_ON } = process.env;
let writes = 0;

for (const name of ["writeFileSync", "renameSync", "rmSync"]) {
  const real = fs[name];
  fs[name] = (path, ...rest) => {
    if (path.includes("node_modules")) return real(path, ...rest);
    if (++writes === Number(KILL_AT)) {
      if (name === "writeFileSync") real(path, rest[0].slice(0, 10));
      process.kill(process.pid, "SIGKILL");
    }
    if (FAIL_ON && name === "renameSync" && rest[0].endsWith(FAIL_ON)) return real(path, "");
    if (HOLD_UNTIL && writes === 1) {
      fs.writeSync(2, "holding");
      while (!fs.existsSync(HOLD_UNTIL)) {
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
      }
    }
    return real(path, ...rest);
  };
}
