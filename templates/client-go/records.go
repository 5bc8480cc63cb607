{{{- $m := .model }}}{{{ $n := .type }}}{{{ $pb := .pb }}}{{{ $t := printf "*%s.%s" $pb $n -}}}
// Package {{{ .package }}} is a client for {{{ .apiName }}}.
//
// Errors are gRPC statuses: status.Code(err) is such as codes.NotFound.
package {{{ .package }}}

import (
	"context"
{{{- if $m.retrieve }}}
	"iter"
{{{- end }}}

	"google.golang.org/grpc"
{{{- if or $m.create $m.retrieve $m.update }}}
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
{{{- end }}}
{{{- if $m.update }}}
	"google.golang.org/protobuf/types/known/fieldmaskpb"
{{{- end }}}

	"{{{ .name }}}/{{{ $pb }}}"
)

// Client calls the service. It is safe for concurrent use.
type Client struct {
	conn *grpc.ClientConn
	stub {{{ $pb }}}.{{{ $n }}}ServiceClient
	user string
}

// New returns a client for host:port, which connects on its first call.
// TLS is on unless the host is this machine; http:// or https:// before it overrules that.
func New(address string, options ...Option) (*Client, error) {
	s := settingsOf(options)
	conn, err := dial(address, s)
	if err != nil {
		return nil, err
	}
	return &Client{conn: conn, stub: {{{ $pb }}}.New{{{ $n }}}ServiceClient(conn), user: s.user}, nil
}

// Close ends the connection, and any call that is still running.
func (c *Client) Close() error { return c.conn.Close() }

// Stub returns the plain gRPC client, on the same connection.
func (c *Client) Stub() {{{ $pb }}}.{{{ $n }}}ServiceClient { return c.stub }
{{{- if $m.create }}}

// Create stores a new record, and returns it as stored. Without an id, it gets a UUID.
func (c *Client) Create(ctx context.Context, record {{{ $t }}}) ({{{ $t }}}, error) {
	return only(c.CreateMany(ctx, []{{{ $t }}}{record}))
}

// CreateMany stores all the records, or none.
func (c *Client) CreateMany(ctx context.Context, records []{{{ $t }}}) ([]{{{ $t }}}, error) {
	response, err := c.stub.Create(ctx, &{{{ $pb }}}.Create{{{ $n }}}Request{Username: c.user, Payload: records})
	return response.GetPayload(), err
}
{{{- end }}}
{{{- if $m.retrieve }}}

// Get returns the record with this id. Without one, the error's code is NotFound.
func (c *Client) Get(ctx context.Context, id string) ({{{ $t }}}, error) {
	if id == "" {
		return nil, status.Error(codes.InvalidArgument, "the id is empty")
	}
	response, err := c.stub.Retrieve(ctx, &{{{ $pb }}}.Retrieve{{{ $n }}}Request{Id: id})
	return only(response.GetPayload(), err)
}

// A Query chooses and sorts records. Its zero value is all of them, by id.
type Query struct {
	// Filter is in AIP-160, with the spec's field names: `record_info.version > 1`.
	Filter string
	// OrderBy is such as `record_info.updated desc, id`.
	OrderBy string
	// PageSize is how many records each call fetches: 100 by default, and at most 1,000.
	PageSize int32
}

// List yields every record that matches. Pages are fetched as they are needed, and an error is the last item.
func (c *Client) List(ctx context.Context, query Query) iter.Seq2[{{{ $t }}}, error] {
	return pages(func(token string) ([]{{{ $t }}}, string, error) {
		page, err := c.stub.Retrieve(ctx, &{{{ $pb }}}.Retrieve{{{ $n }}}Request{
			Filter: query.Filter, OrderBy: query.OrderBy, PageSize: query.PageSize, PageToken: token,
		})
		return page.GetPayload(), page.GetNextPageToken(), err
	})
}

// Count returns how many records match a filter.
func (c *Client) Count(ctx context.Context, filter string) (int, error) {
	page, err := c.stub.Retrieve(ctx, &{{{ $pb }}}.Retrieve{{{ $n }}}Request{Filter: filter, PageSize: 1, Count: true})
	return int(page.GetTotalSize()), err
}

// History yields a record's changes, oldest first, even after it is deleted.
func (c *Client) History(ctx context.Context, id string) iter.Seq2[{{{ $t }}}ChangeEntry, error] {
	return pages(func(token string) ([]{{{ $t }}}ChangeEntry, string, error) {
		page, err := c.stub.History(ctx, &{{{ $pb }}}.History{{{ $n }}}Request{Id: id, PageToken: token})
		return page.GetChanges(), page.GetNextPageToken(), err
	})
}
{{{- end }}}
{{{- if $m.update }}}

// Update replaces a record. If it has changed since it was read, the error's code is Aborted.
func (c *Client) Update(ctx context.Context, record {{{ $t }}}) ({{{ $t }}}, error) {
	return only(c.UpdateMany(ctx, []{{{ $t }}}{record}))
}

// UpdateMany replaces all the records, or none.
func (c *Client) UpdateMany(ctx context.Context, records []{{{ $t }}}) ([]{{{ $t }}}, error) {
	response, err := c.stub.Update(ctx, &{{{ $pb }}}.Update{{{ $n }}}Request{Username: c.user, Payload: records})
	return response.GetPayload(), err
}

// Patch changes the fields that changes sets, or those named in fields, which clears any that it leaves out.
func (c *Client) Patch(ctx context.Context, id string, changes {{{ $t }}}, fields ...string) ({{{ $t }}}, error) {
	request := &{{{ $pb }}}.Patch{{{ $n }}}Request{Username: c.user, Id: id, Payload: []{{{ $t }}}{changes}}
	if len(fields) > 0 {
		request.UpdateMask = &fieldmaskpb.FieldMask{Paths: fields}
	}
	response, err := c.stub.Patch(ctx, request)
	return only(response.GetPayload(), err)
}
{{{- end }}}
{{{- if $m.delete }}}

// Delete removes a record. Its history stays.
func (c *Client) Delete(ctx context.Context, id string) error {
	_, err := c.DeleteMany(ctx, []string{id})
	return err
}

// DeleteMany removes all the records, or none. It returns how many they were.
func (c *Client) DeleteMany(ctx context.Context, ids []string) (int, error) {
	request := &{{{ $pb }}}.Delete{{{ $n }}}Request{Username: c.user}
	for _, id := range ids {
		request.Payload = append(request.Payload, &{{{ $pb }}}.{{{ $n }}}{Id: id})
	}
	response, err := c.stub.Delete(ctx, request)
	return int(response.GetDeleted()), err
}
{{{- end }}}
{{{- if or $m.create $m.retrieve $m.update }}}

func only(records []{{{ $t }}}, err error) ({{{ $t }}}, error) {
	if err != nil {
		return nil, err
	}
	if len(records) != 1 {
		return nil, status.Errorf(codes.Internal, "expected one record, got %d", len(records))
	}
	return records[0], nil
}
{{{- end }}}
{{{- if $m.retrieve }}}

func pages[T any](fetch func(token string) ([]*T, string, error)) iter.Seq2[*T, error] {
	return func(yield func(*T, error) bool) {
		for token := ""; ; {
			items, next, err := fetch(token)
			if err != nil {
				yield(nil, err)
				return
			}
			for _, item := range items {
				if !yield(item, nil) {
					return
				}
			}
			if token = next; token == "" {
				return
			}
		}
	}
}
{{{- end }}}
