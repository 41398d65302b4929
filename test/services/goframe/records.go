// The operation that `npm run bench` loads.
package main

import (
	"context"

	"github.com/gogf/gf/v2/frame/g"
	"github.com/gogf/gf/v2/os/gtime"
)

type CreateReq struct {
	g.Meta `path:"/m0/create" method:"post"`
	Page   int      `json:"page" v:"min:1"`
	Size   int      `json:"size" v:"max:100"`
	Name   string   `json:"name" v:"required|length:2,30"`
	Age    int      `json:"age" v:"between:1,150"`
	Note   string   `json:"note"`
	Tags   []string `json:"tags"`
}

type Item struct {
	Id        int         `json:"id"`
	Name      string      `json:"name"`
	Status    string      `json:"status"`
	Tags      []string    `json:"tags"`
	CreatedAt *gtime.Time `json:"createdAt"`
}

type CreateRes struct {
	Total int    `json:"total"`
	List  []Item `json:"list"`
}

type Records struct{}

func (Records) Create(_ context.Context, req *CreateReq) (*CreateRes, error) {
	res := &CreateRes{Total: req.Age}
	for id := 1; id <= 3; id++ {
		res.List = append(res.List, Item{id, req.Name, "live", req.Tags, gtime.Now()})
	}
	return res, nil
}
