package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/gogf/gf/contrib/registry/etcd/v2"
	"github.com/gogf/gf/contrib/registry/file/v2"
	"github.com/gogf/gf/contrib/rpc/grpcx/v2"
	"github.com/gogf/gf/v2/errors/gcode"
	"github.com/gogf/gf/v2/errors/gerror"
	"github.com/gogf/gf/v2/frame/g"
	"github.com/gogf/gf/v2/net/ghttp"
	"github.com/gogf/gf/v2/net/gsvc"
	"github.com/gogf/gf/v2/os/gctx"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/types/known/wrapperspb"
)

// useRegistry takes a folder, or etcd's host:port.
func useRegistry(place string) {
	g.Log().SetStdoutPrint(false)
	if strings.HasPrefix(place, "127.") {
		grpcx.Resolver.Register(etcd.New(place))
	} else {
		grpcx.Resolver.Register(file.New(place))
	}
}

func greeting(ctx context.Context, name string) (string, error) {
	if name == "nobody" {
		return "", gerror.NewCode(gcode.CodeNotFound, "No such person")
	}
	return "Hello " + name + " " + gctx.CtxId(ctx), nil
}

type GreetReq struct {
	g.Meta `path:"/greet" method:"post"`
	Name   string `json:"name"`
}

type GreetRes struct {
	Text string `json:"text"`
}

type Greeter struct{}

func (Greeter) Greet(ctx context.Context, req *GreetReq) (*GreetRes, error) {
	text, err := greeting(ctx, req.Name)
	return &GreetRes{Text: text}, err
}

// The service is described here, on a well-known type, so that the tests need no protoc.
const greetMethod = "/t.v1.Greeter/Greet"

var greeterService = grpc.ServiceDesc{
	ServiceName: "t.v1.Greeter",
	HandlerType: (*any)(nil),
	Methods: []grpc.MethodDesc{{
		MethodName: "Greet",
		Handler: func(_ any, ctx context.Context, decode func(any) error, chain grpc.UnaryServerInterceptor) (any, error) {
			name := &wrapperspb.StringValue{}
			if err := decode(name); err != nil {
				return nil, err
			}
			return chain(ctx, name, &grpc.UnaryServerInfo{FullMethod: greetMethod}, func(ctx context.Context, _ any) (any, error) {
				text, err := greeting(ctx, name.Value)
				return wrapperspb.String(text), err
			})
		},
	}},
}

// join serves <name>.svc over HTTP and <name> over gRPC.
func join(place, name string) {
	useRegistry(place)
	web := g.Server(name + ".svc")
	// GoFrame registers no HTTP server under 127.0.0.1.
	web.SetAddr("localhost:0")
	web.SetDumpRouterMap(false)
	web.Use(ghttp.MiddlewareHandlerResponse)
	web.Group("/").Bind(Greeter{})
	if err := web.Start(); err != nil {
		panic(err)
	}
	config := grpcx.Server.NewConfig()
	config.Name, config.Address = name, "127.0.0.1:0"
	rpc := grpcx.Server.New(config)
	rpc.Server.RegisterService(&greeterService, Greeter{})
	rpc.Run()
}

// find calls those of that name, and prints their answers with its own trace id as TRACE.
func find(place, name, person string) {
	useRegistry(place)
	ctx := gctx.New()
	show := func(values ...any) {
		fmt.Print(strings.ReplaceAll(fmt.Sprintln(values...), gctx.CtxId(ctx), "TRACE"))
	}
	client := g.Client().Discovery(gsvc.GetRegistry()).ContentJson()
	show(client.PostContent(ctx, "http://"+name+".svc/greet", GreetReq{Name: person}))

	text := &wrapperspb.StringValue{}
	err := grpcx.Client.MustNewGrpcClientConn(name).Invoke(ctx, greetMethod, wrapperspb.String(person), text)
	show(text.Value, err)
}
