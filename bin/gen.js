#!/usr/bin/env node
import { main } from "../dist/cli/main.js";

// A reader that stops early, as `head` does, is no failure.
process.stdout.on("error", (error) => {
  if (error.code !== "EPIPE") throw error;
});

const { stdout, stderr } = process;
process.exitCode = await main(process.argv.slice(2), { cwd: process.cwd(), stdout, stderr });
