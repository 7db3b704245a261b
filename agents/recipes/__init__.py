"""The settings of a training run, which a model file keeps."""
