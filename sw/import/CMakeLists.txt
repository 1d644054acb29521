bitfold_library(import PUBLIC bitfold::graph PRIVATE onnx_proto protobuf::libprotobuf)
