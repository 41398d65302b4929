// Limits the memory that one request's values take. A limit on its size is not enough: the three
// bytes of `{},` become 128, and a default or a conversion can make more of them still.
import { ApiError, Code } from "../errors.js";
import { isContainerText, tryParseJson } from "../wire/json.js";
import { memoryOfJson, MOST_PER_CHARACTER } from "./json-memory.js";

/** By default, values may take this many times the size of the body. */
const GROWTH = 10;
/** A small body may grow by more, since it does no harm. */
const LEAST = 20 * 1024 * 1024;
/** An error and its stack. Counting them also bounds the time, which is long for each. */
const SYNTAX_ERROR = 512;

export class OverBudgetError extends ApiError {
  constructor(limit: number) {
    const message = `The request has too many values: they would take more than ${limit} bytes of memory`;
    super(Code.InvalidRequest, message, { status: 413 });
  }
}

export class Budget {
  readonly #limit: number;
  /** Whether the request is too small for its JSON to pass the limit, whatever is in it. */
  readonly #isSmall: boolean;
  #spent = 0;

  /** `size` is that of the request's text. Both are in bytes. */
  constructor(size: number, limit: number = Math.max(LEAST, size * GROWTH)) {
    this.#limit = limit;
    this.#isSmall = size * MOST_PER_CHARACTER <= limit;
  }

  get spent(): number {
    return this.#spent;
  }

  spend(bytes: number): void {
    if (this.#spent + bytes > this.#limit) throw new OverBudgetError(this.#limit);
    this.#spent += bytes;
  }

  /** Gives back what has been spent since `spent` was read, for values that were thrown away. */
  rewind(spent: number): void {
    this.#spent = spent;
  }

  /** Call it before the text is parsed, since parsing cannot be stopped half way. */
  spendOnJson(text: string): void {
    if (!this.#isSmall) this.spend(memoryOfJson(text));
  }

  /** As `tryParseJson`, for a text of the request's that may be JSON. */
  tryParseJson(text: string): unknown {
    if (!isContainerText(text)) return tryParseJson(text);
    this.spendOnJson(text);
    const parsed = tryParseJson(text);
    if (parsed === undefined) this.spend(SYNTAX_ERROR);
    return parsed;
  }
}
