import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import type { Reply } from '../../tests/support/api.ts';

/** The keywords that our document uses. */
export interface Schema {
  $ref?: string;
  type?: string;
  format?: string;
  pattern?: string;
  enum?: unknown[];
  anyOf?: Schema[];
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  required?: string[];
  items?: Schema;
  minItems?: number;
  minLength?: number;
  maxLength?: number;
  minimum?: number;
  maximum?: number;
  example?: unknown;
}

interface Content {
  content?: Record<string, { schema: Schema }>;
}

export interface Operation {
  method: string;
  path: string;
  operationId: string;
  parameters?: { name: string; in: string; required?: boolean; schema: Schema }[];
  requestBody?: Content;
  responses: Record<string, Content>;
}

export interface Document {
  paths: Record<string, Record<string, Omit<Operation, 'method' | 'path'>>>;
  components: { schemas: Record<string, Schema> };
}

export const jsonSchemaOf = (part: Content | undefined): Schema | undefined =>
  part?.content?.['application/json']?.schema;

export function operationsOf({ paths }: Document): Operation[] {
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({
      ...operation,
      method: method.toUpperCase(),
      path,
    })),
  );
}

/** Makes a function that says how a reply departs from the document, if it does. */
export function replyChecker({ components }: Document): (to: Operation, reply: Reply) => string | undefined {
  const ajv = addFormats(new Ajv2020({ strict: false }));
  const validators = new Map<Schema, ReturnType<typeof ajv.compile>>();

  return ({ responses }, { status, text, body }) => {
    const response = responses[status] ?? responses[`${Math.floor(status / 100)}XX`];
    if (!response) return `the status ${status} is not documented`;
    const schema = jsonSchemaOf(response);
    if (!schema) return text === '' ? undefined : `a ${status} has a body that is not documented`;
    const validate = validators.get(schema) ?? ajv.compile({ ...schema, components });
    validators.set(schema, validate);
    return validate(body) ? undefined : `a ${status} does not fit: ${ajv.errorsText(validate.errors)}`;
  };
}
