package engine

// Version is the product's version, which FyneApp.toml repeats for packaging.
const Version = "0.1.0"
