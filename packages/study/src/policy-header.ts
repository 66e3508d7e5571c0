import type { PolicyData, Summary } from "@headrace/core";
import type { Uncertainty } from "./build/uncertainty";
import type { StudyDefinition } from "./definition";

/** The JSON part of a policy file, in the version that is written. */
export interface Header {
  study: StudyDefinition;
  /** Where outcomes are worked out rather than typed, so that a later way of fitting cannot change the policy. */
  fitted?: Uncertainty;
  /** The tables were made for a version 1 file, and have no nodes under a lake's floor. */
  tablesFromFloor?: boolean;
  summary: Summary;
  data: PolicyData;
}
