import type { Language } from '../../../schemas/config/docs.js';
import type { Design, DesignUnit } from '../../../schemas/design.js';
import type { Described } from '../../../schemas/values.js';
import { groupBy } from '../io/groups.js';
import type { DesignIndex } from '../render/design-index.js';
import { figureToSvg } from '../render/figures/formats/svg.js';
import type { Figure } from '../render/figures/model/drawing.js';
import { textIn } from '../render/manual/document.js';
import { firstSentence, proseToHtml } from '../render/prose.js';
import { unitsOf } from '../rtl/units.js';
import type { Catalogue } from './catalogues/en.js';
import { catalogues } from './catalogues/index.js';
import type { SiteFigures } from './figures.js';
import { code, type Content, link, Markup } from './html.js';
import type { Page } from './page.js';
import { unitPages } from './paths.js';
import type { References } from './references.js';
import type { SiteSettings } from './settings.js';
import type { SourceLinks } from './sources.js';

/** What the sites of all languages share. */
export interface SiteInputs {
  index: DesignIndex;
  settings: SiteSettings;
  figures: SiteFigures;
  sources: SourceLinks;
  references: References;
}

/** The site in one language: what a page needs to word itself and to link to others. */
export class Site {
  readonly words: Catalogue;
  readonly design: Design;
  readonly index: DesignIndex;
  readonly settings: SiteSettings;
  readonly figures: SiteFigures;
  readonly sources: SourceLinks;
  readonly references: References;
  private readonly pages: Map<string, string>;
  private readonly unitsByName: Map<string, DesignUnit[]>;

  constructor(
    inputs: SiteInputs,
    readonly language: Language,
  ) {
    this.index = inputs.index;
    this.settings = inputs.settings;
    this.figures = inputs.figures;
    this.sources = inputs.sources;
    this.references = inputs.references;
    this.design = inputs.index.design;
    this.words = catalogues[language];
    this.pages = unitPages(this.design);
    this.unitsByName = groupBy(unitsOf(this.design), ({ name }) => name);
  }

  pageOf(unit: DesignUnit): string {
    return this.pages.get(unit.id) ?? 'index';
  }

  /** Undefined when no unit has the name, or several do. */
  unitNamed(name: string): DesignUnit | undefined {
    const units = this.unitsByName.get(name);
    return units?.length === 1 ? units[0] : undefined;
  }

  unitAddress(from: Page, id: string | null | undefined, anchor?: string): string | undefined {
    const page = this.pages.get(id ?? '');
    return page && from.addressOf(page, anchor);
  }

  /** A unit's name, linked when the unit is in the design. */
  unitLink(
    from: Page,
    name: string,
    id: string | null | undefined = this.unitNamed(name)?.id,
  ): Content {
    return link(this.unitAddress(from, id), code(name));
  }

  lineLink(from: Page, file: string, line: number, text: Content = line): Content {
    return link(this.sources.address(from.path, file, line), text);
  }

  prose(from: Page, source: Described | string): Content {
    const text = typeof source === 'string' ? source : textIn(this.language, source);
    const linkCode = (name: string): string | undefined =>
      name === from.title ? undefined : this.unitAddress(from, this.unitNamed(name)?.id);
    return text !== '' && new Markup(proseToHtml(text, { linkCode }));
  }

  /** The first sentence, for lists of units. */
  summary(from: Page, source: Described): Content {
    return this.prose(from, firstSentence(textIn(this.language, source)));
  }

  svg(from: Page, figure: Figure): string {
    return figureToSvg(figure, {
      language: this.language,
      linkTo: (id) => this.unitAddress(from, id),
    });
  }
}
