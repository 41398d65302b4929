// A watcher on a throwaway project, in this process.
import { expect, onTestFinished, vi } from "vitest";
import type { Project } from "./project.js";

export const eventually = <Result>(check: () => Result) =>
  vi.waitFor(check, { timeout: 30_000, interval: 10 });

/** Resolves after its first run. It is stopped when the test ends. */
export async function startWatching(project: Project, commandLine = "all") {
  const stopper = new AbortController();
  const result = { status: 0, stdout: "", stderr: "" };
  const ended = project.gen(`${commandLine} --watch --reporter json`, ".", {
    stop: stopper.signal,
    result,
  });
  const stop = async () => {
    stopper.abort();
    expect(await ended).toMatchObject({ status: 0, stderr: "" });
  };
  onTestFinished(stop);

  const reports = () =>
    result.stdout
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  await eventually(() => expect(reports()).not.toEqual([]));
  return {
    reports,
    stop,
    /** Resolves with the report of the run that an edit sets off, its files as lines. */
    async after(edit: () => unknown) {
      const seen = reports().length;
      await edit();
      await eventually(() => expect(reports().length).toBeGreaterThan(seen));
      const { status, files, diagnostics } = reports()[seen];
      return {
        status,
        files: files.map(({ state, path }: any) => `${state} ${path}`),
        codes: diagnostics.map(({ code }: any) => code),
      };
    },
  };
}
