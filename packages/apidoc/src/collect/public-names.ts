/** Of the modules that offer an object, picks the one under whose name it is documented. */
import type { Declaration } from "@pylair/inference";
import type { Entity } from "../source/entities.ts";
import type { OpenModule } from "./collector.ts";

export interface Offer {
  readonly module: OpenModule;
  readonly entity: Entity;
}

const HOME = 100;

/** Lower is better: the packages above its home, outermost first, then its home, then any other module. */
function rank({ module, entity }: Offer): number {
  const { name } = module.object;
  const home = entity.declaration.scope.file.moduleName;
  const depth = name.split(".").length;
  const place = name === home ? HOME : home.startsWith(`${name}.`) ? depth : HOME + depth;
  const isHidden = /(?:^|\.)_/.test(`${name}.${entity.name}`);
  const isRenamed = entity.name !== entity.declaration.name;
  return (isHidden ? HOME * 4 : 0) + place + (isRenamed ? 0.5 : 0);
}

export function publicOffers(modules: readonly OpenModule[]): Map<Declaration, Offer> {
  const best = new Map<Declaration, Offer>();
  for (const module of modules) {
    for (const entity of module.entities) {
      const offer = { module, entity };
      const earlier = best.get(entity.declaration);
      if (!earlier || rank(offer) < rank(earlier)) best.set(entity.declaration, offer);
    }
  }
  return best;
}
