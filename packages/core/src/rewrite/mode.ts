/** How much is embedded. docs/options.md has the table, and plan.ts is that table as code. */
export type Mode = 'compatible' | 'self-contained' | 'all';
