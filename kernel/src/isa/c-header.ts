import { hex, ones } from './bits.js';
import { paragraphs } from './code-text.js';

/** The narrowest type that holds `width` bits, up to 64. */
export function cUnsigned(width: number): string {
  return `uint${[8, 16, 32].find((bits) => width <= bits) ?? 64}_t`;
}

/** Wraps blocks of lines in an include guard, the standard includes and C++ linkage. */
export function cHeader(
  banner: string[],
  guard: string,
  blocks: string[][],
  moreIncludes: string[] = [],
): string {
  return paragraphs([
    banner,
    [`#ifndef ${guard}`, `#define ${guard}`],
    ['stdbool.h', 'stddef.h', 'stdint.h', ...moreIncludes].map((file) => `#include <${file}>`),
    ['#ifdef __cplusplus', 'extern "C" {', '#endif'],
    ...blocks,
    ['#ifdef __cplusplus', '}', '#endif'],
    [`#endif  // ${guard}`],
  ]);
}

/** A value of up to 64 bits, beyond which C has no literals. */
export function cLiteral(value: bigint): string {
  return value <= ones(32) ? `${hex(value)}u` : `UINT64_C(${hex(value)})`;
}
