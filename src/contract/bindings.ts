import { z } from 'zod';
import { LIMITS } from './limits.ts';
import { label, text } from './primitives.ts';
import { HTTP_METHODS, INJECTIONS } from './vocabulary.ts';

export const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]{1,100}$/;

/** Headers that route, frame, slice or re-encode a message. Neither a caller nor a binding may set them. */
export const RESERVED_HEADER =
  /^(host|range|if-range|request-range|connection|keep-alive|upgrade|te|trailer|expect|max-forwards|transfer-encoding|content-length|accept-encoding|accept-charset|forwarded|proxy-.*|x-forwarded-.*|x-host|x-(original|rewrite)-ur[il]|x-(http-)?method(-override)?)$/i;

export const isReservedHeader = (name: string): boolean => RESERVED_HEADER.test(name.replaceAll('_', '-'));

function isBareOrigin(value: string): boolean {
  if (!URL.canParse(value)) return false;
  const url = new URL(value);
  return /^https?:$/.test(url.protocol) && url.href === `${url.origin}/` && !url.hostname.includes('*');
}

export const httpMethod = z
  .string()
  .toUpperCase()
  .refine((method) => (HTTP_METHODS as readonly string[]).includes(method), {
    message: `must be one of ${HTTP_METHODS.join(', ')}`,
  })
  .meta({ example: 'GET' });

export const binding = z
  .strictObject({
    origin: label(300)
      .refine(isBareOrigin, 'must be a scheme, host and optional port, such as https://api.example.com')
      .overwrite((value) => (isBareOrigin(value) ? new URL(value).origin : value))
      .describe('The only origin that receives the credential'),
    field: label(LIMITS.fieldName).describe('The field that holds the credential'),
    inject: z.strictObject({
      type: z.enum(INJECTIONS),
      name: label(100).nullish().describe('Name of the header or query parameter'),
      username_field: label(LIMITS.fieldName).nullish().describe('For `basic`: the field with the user name'),
    }),
    methods: z.array(httpMethod).min(1).max(HTTP_METHODS.length).nullish().describe('Default: all of them'),
    path_prefix: text(1000)
      .regex(/^\/[^?#\\]*$/, 'must start with / and hold no query')
      .nullish()
      .describe('Whole path segments that the URL must start with'),
    allow_private: z
      .boolean()
      .optional()
      .describe('Permits private addresses and plain HTTP, if the operator does'),
  })
  .superRefine(({ origin, inject, allow_private }, context) => {
    const refuse = (path: string[], message: string): void =>
      context.addIssue({ code: 'custom', path, message });
    if (origin.startsWith('http:') && !allow_private)
      refuse(['origin'], 'must be HTTPS unless allow_private is set');
    if ((inject.type === 'header' || inject.type === 'query') && !inject.name) {
      refuse(['inject', 'name'], `is required for type ${inject.type}`);
    } else if (
      inject.type === 'header' &&
      (!HEADER_NAME.test(inject.name ?? '') || isReservedHeader(inject.name ?? ''))
    ) {
      refuse(['inject', 'name'], 'is not a header that can carry a credential');
    }
  });
export type Binding = z.output<typeof binding>;

export const bindings = z.array(binding).max(LIMITS.bindings);
