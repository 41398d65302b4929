// Preloaded into gen: at one of its writes to the project, the process is killed, waits or fails.
const fs = require("node:fs");

const { KILL_AT, KILL_ON, HOLD_UNTIL, FAIL_ON, BUSY_WITH, SAVED_MEANWHILE } = process.env;
let writes = 0;
const attempts = new Map();

/** Each file is busy once for each error code in BUSY_WITH. */
function failIfBusy(syscall, path) {
  const attempt = attempts.get(path) ?? 0;
  attempts.set(path, attempt + 1);
  const code = BUSY_WITH.split(",")[attempt];
  if (!code) return;
  if (SAVED_MEANWHILE && path.endsWith(SAVED_MEANWHILE)) {
    const file = fs.openSync(path, "a");
    fs.writeSync(file, "// saved\n");
    fs.closeSync(file);
  }
  throw Object.assign(new Error(`${code}: the file is busy`), { code, syscall, path });
}

for (const name of ["writeFileSync", "renameSync", "rmSync"]) {
  const real = fs[name];
  fs[name] = (path, ...rest) => {
    if (path.includes("node_modules")) return real(path, ...rest);
    if (++writes === Number(KILL_AT) || name === KILL_ON) {
      if (name === "writeFileSync") real(path, rest[0].slice(0, 10));
      process.kill(process.pid, "SIGKILL");
    }
    if (BUSY_WITH && name !== "writeFileSync") failIfBusy(name, name === "rmSync" ? path : rest[0]);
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
