import type { PolicyData, Summary } from "@headrace/core";
import type { Uncertainty } from "./build/uncertainty";
import type { StudyDefinition } from "./definition";
import type { PluginMark } from "./fingerprints";

/** The JSON part of a policy file, in the version that is written. */
export interface Header {
  study: StudyDefinition;
  /** Where outcomes are worked out rather than typed, so that a later way of fitting cannot change the policy. */
  fitted?: Uncertainty;
  /** The tables were made for a version 1 file, and have no nodes under a lake's floor. */
  tablesFromFloor?: boolean;
  /** Its tables may merge the states of a constraint that round alike. Without this, they hold every one. */
  mergesStates?: boolean;
  /** The plugins that the study uses and that were loaded from a module, if any. */
  plugins?: PluginMark[];
  summary: Summary;
  data: PolicyData;
}
