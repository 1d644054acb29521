bitfold_test(mesh bitfold::simulator onnx onnx_proto protobuf::libprotobuf)
