"""The instruments that measure the accuracy and the speed of capstate."""
