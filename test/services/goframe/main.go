// GoFrame's side of the interoperability tests. `serve` is its server and `call <url>` its client;
// `join` and `find` are the same by name.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	_ "time/tzdata"

	"github.com/gogf/gf/v2/encoding/gurl"
	"github.com/gogf/gf/v2/errors/gcode"
	"github.com/gogf/gf/v2/errors/gerror"
	"github.com/gogf/gf/v2/frame/g"
	"github.com/gogf/gf/v2/net/ghttp"
	"github.com/gogf/gf/v2/os/gtime"
)

type Values struct {
	Name  string      `json:"name" v:"length:2,30"`
	Ids   []int64     `json:"ids"`
	Words []string    `json:"words"`
	At    *gtime.Time `json:"at"`
	Least int64       `json:"least"`
	Most  uint64      `json:"most"`
}

// echo makes the time local, since gtime writes none with its zone.
func (v Values) echo() *Values {
	if v.At != nil {
		v.At = v.At.Local()
	}
	return &v
}

type FindReq struct {
	g.Meta `path:"/things/{name}" method:"get"`
	Values
}

type SaveReq struct {
	g.Meta `path:"/things/{name}" method:"put"`
	Values
}

type UploadReq struct {
	g.Meta `path:"/upload" method:"post"`
	Files  ghttp.UploadFiles `json:"files" type:"file"`
	Title  string            `json:"title"`
}

type UploadRes struct {
	Names []string `json:"names"`
	Bytes int64    `json:"bytes"`
	Title string   `json:"title"`
}

// Reply is Values as gfgen sends them, with 64-bit integers in quotes.
type Reply struct {
	Name  string        `json:"name"`
	Ids   []json.Number `json:"ids"`
	Words []string      `json:"words"`
	At    *gtime.Time   `json:"at"`
	Least int64         `json:"least,string"`
	Most  uint64        `json:"most,string"`
}

type FindRes Values
type SaveRes Values

type Things struct{}

func (Things) Find(_ context.Context, req *FindReq) (*FindRes, error) {
	if req.Name == "gone" {
		return nil, gerror.NewCode(gcode.CodeNotFound, "No such thing")
	}
	return (*FindRes)(req.echo()), nil
}

func (Things) Save(_ context.Context, req *SaveReq) (*SaveRes, error) {
	return (*SaveRes)(req.echo()), nil
}

func (Things) Upload(_ context.Context, req *UploadReq) (*UploadRes, error) {
	res := &UploadRes{Title: req.Title}
	for _, file := range req.Files {
		res.Names = append(res.Names, file.Filename)
		res.Bytes += file.Size
	}
	return res, nil
}

func serve() {
	server := g.Server()
	server.SetAddr("127.0.0.1:0")
	server.SetDumpRouterMap(false)
	server.Logger().SetStdoutPrint(false)
	server.Use(ghttp.MiddlewareHandlerResponse)
	server.Group("/").Bind(Things{}, Records{})
	if err := server.Start(); err != nil {
		panic(err)
	}
	fmt.Printf("http://127.0.0.1:%d\n", server.GetListenedPort())
	select {}
}

// exchange puts on the wire what a generated gf SDK does, with the same parts of GoFrame. The SDK's
// own module is not used, since not every module proxy has it.
func exchange(base, method string, values Values) string {
	url := base + "/things/" + gurl.Encode(values.Name)
	body := []any{values}
	if method == "GET" {
		url, body = url+"?"+ghttp.BuildParams(values), nil
	}
	var reply Reply
	envelope := ghttp.DefaultHandlerResponse{Data: &reply}
	text := g.Client().ContentJson().RequestBytes(context.Background(), method, url, body...)
	if err := json.Unmarshal(text, &envelope); err != nil {
		return err.Error()
	}
	if envelope.Code != 0 {
		return fmt.Sprint(envelope.Code, " ", envelope.Message)
	}
	return fmt.Sprintf("%s %v %q %s %d %d", reply.Name, reply.Ids, reply.Words, reply.At.Local(), reply.Least, reply.Most)
}

func call(base string) {
	values := Values{
		Name:  "a&你好",
		Ids:   []int64{1, 9007199254740993},
		Words: []string{"a,b", "c d"},
		At:    gtime.New("2024-02-29 23:59:58"),
		Least: math.MinInt64,
		Most:  math.MaxUint64,
	}
	fmt.Println(exchange(base, "GET", values))
	fmt.Println(exchange(base, "PUT", values))
	fmt.Println(exchange(base, "GET", Values{Name: "gone"}))
	fmt.Println(exchange(base, "PUT", Values{Name: "x"}))
}

func main() {
	switch os.Args[1] {
	case "serve":
		serve()
	case "call":
		call(os.Args[2])
	case "join":
		join(os.Args[2], os.Args[3])
	case "find":
		find(os.Args[2], os.Args[3], os.Args[4])
	}
}
