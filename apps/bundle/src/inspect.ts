export * from '@mailinlay/inspect';
