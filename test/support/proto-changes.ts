// Changes to a proto, for `gen breaking` and for buf.
const proto = (
  req: string,
  res = "",
  more = "",
  rpc = "rpc Do(DoReq) returns (DoRes);",
  syntax = "proto3",
) =>
  `syntax = "${syntax}";\npackage t.v1;\nservice S { ${rpc} }\nmessage DoReq {\n${req}\n}\nmessage DoRes {\n${res}\n}\n${more}`;
const rpc = (text: string) => proto("", "", "", text);
const proto2 = (req: string) => proto(req, "", "", undefined, "proto2");
const inRequest = (values: string) => proto("E e = 1;", "", `enum E { ZERO = 0; ${values} }`);
const inResponse = (values: string) => proto("", "E e = 1;", `enum E { ZERO = 0; ${values} }`);
const unused = (fields: string) => proto("", "", `message Stored { ${fields} }`);
const A = "int32 a = 1;";
const GONE = 'reserved 1; reserved "a";';

/** Where buf's verdict differs on the change that breaks, or on the other. docs/evolving.md has each reason. */
type Differs = { breaking?: string; compatible?: string };

export const PROTO_CHANGES: [
  id: string,
  before: string,
  breaking: string,
  compatible: string,
  differs?: Differs,
][] = [
  [
    "removed-operation",
    proto(""),
    rpc(""),
    rpc("rpc Do(DoReq) returns (DoRes); rpc More(DoReq) returns (DoRes);"),
    { breaking: "An rpc is removed" },
  ],
  [
    "removed-operation",
    proto(""),
    proto("").replace("t.v1", "t.v2"),
    proto("").replaceAll("DoReq", "DoRequest"),
    { compatible: "A message or an enum is renamed" },
  ],
  [
    "changed-streaming",
    proto(""),
    rpc("rpc Do(stream DoReq) returns (DoRes);"),
    rpc("rpc Do(DoReq) returns (DoRes) { option deprecated = true; }"),
  ],
  ["changed-streaming", proto(""), rpc("rpc Do(DoReq) returns (stream DoRes);"), proto(A, A)],
  [
    "changed-idempotency",
    rpc("rpc Do(DoReq) returns (DoRes) { option idempotency_level = IDEMPOTENT; }"),
    proto(""),
    rpc("rpc Do(DoReq) returns (DoRes) { option idempotency_level = NO_SIDE_EFFECTS; }"),
    { compatible: "An rpc becomes idempotent" },
  ],
  ["changed-number", proto(A), proto("int32 a = 2;"), proto(`int32 b = 2; ${A}`)],
  [
    "changed-number",
    inResponse("ONE = 1;"),
    inResponse("ONE = 2;"),
    inResponse("ONE = 1; TWO = 2;"),
  ],
  ["reused-number", proto(A), proto("string b = 1;"), proto(`${A} string b = 2;`)],
  [
    "reused-number",
    proto("reserved 1 to 3;"),
    proto("reserved 2, 3; int32 b = 1;"),
    proto("reserved 1, 2 to 4; int32 b = 5;"),
  ],
  ["reused-number", unused(GONE), unused("reserved 1;"), unused(`${GONE} reserved 2;`)],
  ["removed-field", unused(A), unused("reserved 1;"), unused(GONE)],
  [
    "removed-field",
    proto("", A),
    proto("", GONE),
    proto("", "int32 a = 1 [deprecated = true];"),
    { breaking: "A response's field is removed" },
  ],
  ["changed-name", proto(A), proto("int32 b = 1;"), proto('int32 a = 1 [json_name = "a"];')],
  [
    "changed-name",
    proto(A),
    proto('int32 a = 1 [json_name = "b"];'),
    proto("optional int32 a = 1;"),
  ],
  [
    "changed-name",
    inResponse("ONE = 1;"),
    inResponse("UNO = 1;"),
    inResponse('reserved 1; reserved "ONE";'),
  ],
  ["changed-type", proto(A), proto("int64 a = 1;"), proto("uint32 a = 1;")],
  ["changed-type", proto("fixed64 a = 1;"), proto("double a = 1;"), proto("sfixed64 a = 1;")],
  ["changed-type", proto("string a = 1;"), proto("bytes a = 1;"), proto("optional string a = 1;")],
  [
    "changed-type",
    proto("repeated int32 a = 1;"),
    proto(A),
    proto("repeated int32 a = 1 [packed = false];"),
  ],
  [
    "changed-type",
    proto("map<int32, string> a = 1;"),
    proto("map<string, string> a = 1;"),
    proto("map<uint32, string> a = 1;"),
  ],
  [
    "changed-type",
    proto("M m = 1;", "", `message M { ${A} M next = 2; }`),
    proto("N m = 1;", "", "message N { string a = 1; N next = 2; }"),
    proto("N m = 1;", "", `message N { ${A} N next = 2; }`),
    { compatible: "A message or an enum is renamed" },
  ],
  [
    "changed-oneof",
    proto(`oneof o { ${A} } int32 b = 2;`),
    proto(`oneof o { ${A} int32 b = 2; }`),
    proto(`oneof o { ${A} int32 c = 3; } int32 b = 2;`),
  ],
  [
    "changed-default",
    proto2("optional int32 a = 1 [default = 1];"),
    proto2("optional int32 a = 1 [default = 2];"),
    proto2("optional int32 a = 1 [default = 0x1];"),
  ],
  ["required-field", proto2(""), proto2(`required ${A}`), proto2(`optional ${A}`)],
  [
    "optional-field",
    proto2(`required ${A}`),
    proto2(`optional ${A}`),
    proto2(`required ${A} optional int32 b = 2;`),
  ],
  [
    "required-field",
    proto(""),
    proto(`${A} // v:min:1`),
    proto(`optional ${A} // v:min:1`),
    { breaking: "A rule is tightened" },
  ],
  [
    "required-field",
    proto("string a = 1;"),
    proto("string a = 1; // v:required"),
    proto("string a = 1;\nint32 b = 2; // v:required"),
    { breaking: "A rule is tightened" },
  ],
  [
    "required-field",
    proto(`optional ${A} // v:min:1`),
    proto(`${A} // v:min:1`),
    proto(`${A} // v:min:0`),
    { breaking: "A rule is tightened" },
  ],
  [
    "required-field",
    proto(`${A} // v:required`),
    proto(`optional ${A} // v:required`),
    proto(`optional ${A}`),
    { breaking: "A rule is tightened" },
  ],
  [
    "tightened-rule",
    proto(`${A} // v:max:9`),
    proto(`${A} // v:max:8`),
    proto(`${A} // v:max:10`),
    { breaking: "A rule is tightened" },
  ],
  [
    "narrowed-enum",
    inResponse("ONE = 1;"),
    inResponse(""),
    inResponse('reserved 1; reserved "ONE";'),
  ],
  [
    "narrowed-enum",
    inRequest("ONE = 1;"),
    inRequest('reserved 1; reserved "ONE";'),
    inRequest("ONE = 1; TWO = 2;"),
    { breaking: "A request's enum loses a value" },
  ],
];
