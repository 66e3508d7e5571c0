import type { Registry } from "@headrace/core";
import type { StudyDefinition } from "@headrace/study";
import type { Arbitrary } from "fast-check";

export interface Trial {
  /** Completes "Every study with ... was refused". */
  subject: string;
  studies: Arbitrary<StudyDefinition>;
  /** Its part of the runs. */
  share: number;
  check(study: StudyDefinition, registry: Registry): Promise<void>;
}
