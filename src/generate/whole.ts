// Reads and checks all of a project's definitions and protos, whether or not anything was generated.
import { checkProtos } from "../check/proto/index.js";
import { emitPbFile } from "../emit/proto/pb-file.js";
import { Templates } from "../emit/templates.js";
import type { Diagnostics } from "../model/diagnostic.js";
import { headerFor } from "../model/header.js";
import type { GrpcApi, HttpApi, Sources, Whole } from "../model/whole.js";
import type { Disk } from "../read/disk.js";
import { PlannedDisk } from "../read/planned-disk.js";
import { readProtos } from "../read/proto/index.js";
import { sourceFolders } from "../read/typescript/candidates.js";
import { readApi } from "./read-api.js";
import { readContextFor, renderContextFor } from "./run.js";

/** The result is whole only if no error was reported. */
export async function readWhole(
  { ctrl, pb }: Sources,
  disk: Disk,
  diagnostics: Diagnostics,
): Promise<Whole> {
  const grpc: GrpcApi[] = [];
  for (const options of pb) {
    const protos = readProtos(options, disk, diagnostics);
    checkProtos(protos, options, diagnostics);
    grpc.push({ options, protos });
  }
  if (diagnostics.failed) return { http: [], grpc };

  // A definition may use a message, whose file may be stale or not there.
  const messages = grpc.flatMap(({ options, protos }) => {
    const templates = new Templates(options.root, [], diagnostics);
    const context = { ...renderContextFor(options, templates, disk), options, protos };
    return protos.files.map((file) => emitPbFile(file, context));
  });
  const planned = new PlannedDisk(
    disk,
    new Map(messages.map(({ path, origin, code }) => [path, headerFor(origin) + code])),
  );
  const http: HttpApi[] = [];
  for (const options of ctrl) {
    const context = readContextFor(options, planned, diagnostics);
    http.push({
      options,
      api: (await readApi(sourceFolders(options, planned), options, context)).api,
    });
  }
  return { http, grpc };
}
