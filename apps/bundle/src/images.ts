export * from '@mailinlay/images';
