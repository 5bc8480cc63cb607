"""The messages and gRPC stubs, as protoc made them."""
