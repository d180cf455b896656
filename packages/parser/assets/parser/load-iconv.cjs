// Only CommonJS can load a library late, synchronously, and in a way that a bundler can follow.
exports.loadIconv = () => require("iconv-lite");
