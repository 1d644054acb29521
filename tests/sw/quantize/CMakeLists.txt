bitfold_test(quantize bitfold::quantize bitfold::reference onnx onnx_proto protobuf::libprotobuf hwy::hwy TBB::tbb)
