// Preloaded into a Node process, to tell the benchmark its peak memory in kilobytes.
process.on("exit", () => require("node:fs").writeSync(3, String(process.resourceUsage().maxRSS)));
