version: 1
flags: [-Iinclude, -DWITH_LOG]
models: [pool.caps]
exclude: [vendor]
disable: [invalid-kill]
baseline: baseline.json
strict: false
