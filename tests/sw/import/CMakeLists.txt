bitfold_test(import bitfold::import onnx onnx_proto protobuf::libprotobuf)
