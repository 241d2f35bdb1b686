import { generateValue } from '../../crypto/credentials.ts';
import { printValue, type JsonOption } from '../terminal/output.ts';

export interface GenerateOptions extends JsonOption {
  length: number;
  symbols?: boolean;
}

export function generate(options: GenerateOptions): void {
  const value = generateValue({ length: options.length, symbols: options.symbols ?? false });
  printValue(options, { value }, value);
}
