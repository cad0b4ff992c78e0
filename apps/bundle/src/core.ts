export * from '@mailinlay/core';
