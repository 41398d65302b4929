// Rules that look at text alone. No pattern here repeats a group or lets two repeats overlap,
// which keeps each of them linear, and off the stack, for text of any length.
import { isIPv4, isIPv6 } from "node:net";
import { parseDecimal } from "../wire/leaves.js";
import type { RuleName } from "./catalogue.js";
import { isJson } from "./is-json.js";

type Format = (text: string) => boolean;

const like =
  (...patterns: RegExp[]): Format =>
  (text) =>
    patterns.every((pattern) => pattern.test(text));

const PASSWORD = /^[^\t\n\f\r ]{6,18}$/u;
const INT64_LIMIT = 2n ** 63n;
const ID_WEIGHTS = [7, 9, 10, 5, 8, 4, 2, 1, 6, 3, 7, 9, 10, 5, 8, 4, 2];

export const FORMATS = {
  integer: isInt64,
  float: (text) => !Number.isNaN(parseDecimal(text)),
  boolean: like(/^(?:1|true|on|yes|0|false|off|no)$/i),
  array: (text) => text.trimStart().startsWith("[") && isJson(text),
  json: isJson,
  numeric: like(/^\d+$/),
  alpha: like(/^[A-Za-z]+$/),
  "alpha-num": like(/^[A-Za-z\d]+$/),
  "alpha-dash": like(/^[\w-]+$/),
  lowercase: like(/^[a-z]+$/),
  uppercase: like(/^[A-Z]+$/),

  email: (text) => /^[\w.+-]+@[\w-]+\.[\w.-]+$/.test(text) && !/@.*\.\.|\.$/.test(text),
  url: like(/^(?:https?|ftp|file):\/\/[^\s<>"\\^`{}]+$/i, /:\/\/../, /[^?!:,.;]$/),
  domain: isDomain,
  ip: (text) => isIpv4(text) || isIpv6(text),
  ipv4: isIpv4,
  ipv6: isIpv6,
  mac: like(/^[\da-f]{2}(?:[:-][\da-f]{2}){5}$/i),
  phone: like(/^1(?:[3689]\d|4[57]|5[0-35-9]|7[0-35-8])\d{8}$/),
  "phone-loose": like(/^1[3-9]\d{9}$/),
  telephone: like(/^(?:\d{3,4}-?)?\d{7,8}$/),
  postcode: like(/^\d{6}$/),
  qq: like(/^[1-9]\d{4}\d*$/),
  passport: like(/^[A-Za-z]\w{5,17}$/),
  password: like(PASSWORD),
  password2: like(PASSWORD, /[a-z]/, /[A-Z]/, /\d/),
  password3: like(PASSWORD, /[a-z]/, /[A-Z]/, /\d/, /[^A-Za-z\d]/),
  "bank-card": (text) => /^\d+$/.test(text) && luhnSum(text) % 10 === 0,
  "resident-id": (text) => isResidentId(text.trim().toUpperCase()),
} satisfies Partial<Record<RuleName, Format>>;

function isInt64(text: string): boolean {
  const digits = text.replace(/^([+-]?)0+(?=\d)/, "$1");
  if (!/^[+-]?\d{1,19}$/.test(digits)) return false;
  return BigInt(digits) >= -INT64_LIMIT && BigInt(digits) < INT64_LIMIT;
}

function isDomain(text: string): boolean {
  const labels = text.split(".");
  const last = labels.pop() ?? "";
  const isLabel = (label: string): boolean => /^[A-Za-z\d][A-Za-z\d-]{0,62}$/.test(label);
  return labels.length > 0 && labels.every(isLabel) && /^[A-Za-z]{0,62}$/.test(last);
}

function isIpv4(text: string): boolean {
  return isIPv4(text.replace(/^::ffff:/i, ""));
}

/** GoFrame takes neither a zone nor a dotted tail. */
function isIpv6(text: string): boolean {
  return /^[\da-f:]{2,39}$/i.test(text) && isIPv6(text);
}

function luhnSum(digits: string): number {
  let sum = 0;
  for (let fromEnd = 0; fromEnd < digits.length; fromEnd++) {
    const digit = Number(digits[digits.length - 1 - fromEnd]) * (fromEnd % 2 === 1 ? 2 : 1);
    sum += digit > 9 ? digit - 9 : digit;
  }
  return sum;
}

function isResidentId(id: string): boolean {
  const form = /^[1-9]\d{5}(?:1[89]|[23]\d)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])\d{3}[\dX]$/;
  const sum = ID_WEIGHTS.reduce((total, weight, index) => total + weight * Number(id[index]), 0);
  return form.test(id) && id[17] === "10X98765432"[sum % 11];
}
