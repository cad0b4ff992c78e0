export * from '@mailinlay/providers';
