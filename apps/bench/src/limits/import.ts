const start = performance.now();
await import(String(process.argv[2]));
console.log(JSON.stringify({ ms: performance.now() - start }));
