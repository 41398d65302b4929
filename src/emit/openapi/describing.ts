import type { Tag } from "../../model/candidate.js";
import type { Diagnostics } from "../../model/diagnostic.js";
import type { CtrlOptions } from "../../model/options.js";
import type { Types } from "../../model/shape.js";
import type { ValueReader } from "../../model/written-value.js";
import type { Printer } from "./printer.js";
import type { Schemas } from "./schemas.js";

/** What it takes to describe a module. */
export interface Sources {
  readonly types: Types;
  readonly options: CtrlOptions;
  readonly printer: Printer;
  readonly diagnostics: Diagnostics;
  readonly valueOf: ValueReader;
  /** The list or the object in the file that a `@responseExample` names. Undefined after an error. */
  readonly examplesIn: (tag: Tag) => object | undefined;
}

export interface Describing extends Sources {
  readonly schemas: Schemas;
}
