export * from '@mailinlay/react-email';
