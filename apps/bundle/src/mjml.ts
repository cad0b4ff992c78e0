export * from '@mailinlay/mjml';
