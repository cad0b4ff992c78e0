// The tests in projects/ belong to those projects. Installs and builds take minutes on a cold cache.
export default { test: { include: ['src/**/*.test.ts'], testTimeout: 600_000, hookTimeout: 600_000 } };
