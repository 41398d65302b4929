// A service with an rpc of each kind.

export const CHAT = `
  service Chat {
    rpc Say(SayReq) returns (SayRes);
    rpc Listen(ListenReq) returns (stream ListenRes);
    rpc Tell(stream TellReq) returns (TellRes);
    rpc Talk(stream TalkReq) returns (stream TalkRes);
  }
  message SayReq {
    string text = 1; // v:max-length:10
    int64 least = 2;
    uint64 most = 3;
    google.protobuf.Struct data = 4;
    google.protobuf.Timestamp at = 5;
  }
  message SayRes {
    string text = 1;
    int64 least = 2;
    uint64 most = 3;
    google.protobuf.Struct data = 4;
    google.protobuf.Timestamp at = 5;
  }
  message ListenReq { int32 count = 1; }
  message ListenRes { int32 index = 1; bytes load = 2; }
  message TellReq {
    string text = 1; // v:required
    bytes load = 2;
  }
  message TellRes { string text = 1; }
  message TalkReq {
    string text = 1; // v:required
  }
  message TalkRes { string text = 1; }`;

export const CHAT_HANDLERS = {
  say: async (_: any, req: any) => req,
  async *listen(_: any, { count }: any) {
    for (let index = 0; index < count; index++) yield { index };
  },
  async tell(_: any, requests: any) {
    let text = "";
    for await (const req of requests) text += req.text;
    return { text };
  },
  async *talk(_: any, requests: any) {
    for await (const { text } of requests) yield { text: text.toUpperCase() };
  },
};
