export * from '@mailinlay/nodemailer';
