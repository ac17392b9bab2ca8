import type { Language } from '../../../../../schemas/config/docs.js';
import { count, formatCount } from '../../../io/words.js';

/** Text in a figure. Generated words carry every language, so that one layout serves them all. */
export type Label = string | Record<Language, string>;

export function labelIn(label: Label, language: Language): string {
  return typeof label === 'string' ? label : label[language];
}

export const figureWords = {
  ownLogic: { en: 'own logic', ko: '자체 로직' },
  anyState: { en: 'any state', ko: '모든 상태' },
  unknownState: { en: 'unknown', ko: '알 수 없음' },
  unreachable: { en: 'unreachable', ko: '도달 불가' },
  reset: { en: 'reset', ko: '리셋' },
  neverEntered: { en: 'never entered', ko: '진입한 적 없음' },
  notInChart: { en: 'not in the source', ko: '소스에 없음' },
  except: (names: string): Label => ({ en: `but ${names}`, ko: `${names} 제외` }),
  within: (path: string): Label => ({ en: `in ${path}`, ko: `${path} 내부` }),
  more: (amount: number): Label => ({ en: `+${amount} more`, ko: `외 ${amount}개` }),
  signals: (amount: number): Label => ({ en: `${amount} signals`, ko: `신호 ${amount}개` }),
  instances: (amount: number): Label => ({ en: `${amount} instances`, ko: `인스턴스 ${amount}개` }),
  otherInstances: (amount: number): Label => ({
    en: `${amount} other instances`,
    ko: `그 밖의 인스턴스 ${amount}개`,
  }),
  cycles: (amount: number): Label => ({
    en: count(amount, 'cycle'),
    ko: `${formatCount(amount)} 사이클`,
  }),
  symbolOf: (name: string): Label => ({ en: `Ports of ${name}`, ko: `${name}의 포트` }),
  blockDiagramOf: (name: string): Label => ({
    en: `Block diagram of ${name}`,
    ko: `${name} 블록 다이어그램`,
  }),
  stateChartOf: (name: string): Label => ({ en: `State chart of ${name}`, ko: `${name} 상태도` }),
  hierarchyOf: (name: string): Label => ({ en: `Hierarchy of ${name}`, ko: `${name} 계층 구조` }),
  busesOf: (name: string): Label => ({ en: `Buses in ${name}`, ko: `${name}의 버스 구성` }),
};
