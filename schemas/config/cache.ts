import { z } from 'zod';

export const CacheConfig = z.strictObject({
  max_size: z
    .string()
    .optional()
    .describe('Most space that converted traces may take, such as "20 GiB"'),
});
export type CacheConfig = z.infer<typeof CacheConfig>;
