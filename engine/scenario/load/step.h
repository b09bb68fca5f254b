/* Reads steps, and checks all in them that does not depend on variables. */
#pragma once

#include "scenario/load/plugins.h"
#include "scenario/model/key.h"
#include "scenario/text/reader.h"

/* The acts that are not a plugin's. */
#define STEP_ACT_KEYS(KEY)                                                                         \
    KEY(STEP_RUN, "run", "command", "Runs a shell script, or [PROGRAM, ARGUMENT] with no shell")   \
    KEY(STEP_START, "start", "command",                                                            \
        "Starts a service, which is stopped when the scene closes")                                \
    KEY(STEP_CALL, "call", "text", "Runs a scene as a step; its exports are the result",           \
        .yields_to_act = true)                                                                     \
    KEY(STEP_DEFER, "defer", "deferred",                                                           \
        "A step, or a list of them, to run when the scene closes, even after a failure or a kill", \
        .yields_to_act = true)

/* Keys that belong to the step even when it is written inline, in its scene. */
#define STEP_OWN_KEYS(KEY)                                                                         \
    KEY(STEP_ENV, "env", "variables", "Further environment variables for the command",             \
        .is_command_option = true)                                                                 \
    KEY(STEP_CWD, "cwd", "text", "The command's folder; default: that of this file",               \
        .is_command_option = true)                                                                 \
    KEY(STEP_STDIN, "stdin", "{}", "What the command reads; default: nothing",                     \
        .is_command_option = true)                                                                 \
    KEY(STEP_SHELL, "shell", "command", "Used instead of /bin/sh", .is_command_option = true)      \
    KEY(STEP_READY, "ready", "ready", "When the service counts as started",                        \
        .is_command_option = true)                                                                 \
    KEY(STEP_ON_EXIT, "on_exit", "fail|warn|ignore",                                               \
        "What it means if the service ends unasked; by default only a crash fails the run",        \
        .is_command_option = true, .yields_to_act = true)                                          \
    KEY(STEP_WITH, "with", "arguments", "The params of the called scene, or names to pass on",     \
        .yields_to_act = true)                                                                     \
    KEY(STEP_FOR_EACH, "for_each", "for_each", "Repeats the step for each item: {NAME: LIST}",     \
        .yields_to_act = true)                                                                     \
    KEY(STEP_NAME, "name", "text", "Shown if the step fails")                                      \
    KEY(STEP_EXPECT, "expect", "expect", "Paths in the result, each with a value or matchers")     \
    KEY(STEP_CAPTURE, "capture", "captures", "Variables to set, each from a path in the result")   \
    KEY(STEP_SKIP_IF, "skip_if", "conditions",                                                     \
        "Results that skip the scene; of a list, one item is enough")                              \
    KEY(STEP_EXPECT_FAILURE, "expect_failure", "boolean", "Inverts the step's verdict")            \
    KEY(STEP_EVENTUALLY, "eventually", "eventually",                                               \
        "Repeats the step until it passes: a duration, or {within, interval}",                     \
        .yields_to_act = true)                                                                     \
    KEY(STEP_MERGE_OUTPUT, "merge_output", "boolean", "Sends stderr into stdout",                  \
        .is_command_option = true)                                                                 \
    KEY(STEP_REQUIRED_FILES, "required_files", "names",                                            \
        "Files that must exist for the command to start", .is_command_option = true,               \
        .yields_to_act = true)                                                                     \
    KEY(STEP_PROGRAM_FALLBACKS, "program_fallbacks", "names",                                      \
        "Files to run in its place if the program of a list is missing; the first that exists",    \
        .is_command_option = true, .yields_to_act = true)                                          \
    KEY(STEP_TIMEOUT_AFTER_MATCH, "timeout_after_match", "timeout_after_match",                    \
        "A new time limit that starts once the output matches: {matches, timeout}",                \
        .is_command_option = true, .yields_to_act = true)                                          \
    KEY(STEP_ATTACH, "attach", "names", "Files to copy to the artifacts after the command",        \
        .is_command_option = true, .yields_to_act = true)                                          \
    KEY(STEP_ATTACH_ON_FAILURE, "attach_on_failure", "names",                                      \
        "Files to copy to the artifacts if the step fails", .is_command_option = true,             \
        .yields_to_act = true)                                                                     \
    KEY(STEP_ENV_EDITS, "env_edits", "{'type': ['array', 'null'], 'items': @edit}",                \
        "Changes to the command's environment, in order", .is_command_option = true)

/* Keys that a scene has too. Beside an inline step they are the scene's, kept in SceneExtras. */
#define STEP_SHARED_KEYS(KEY)                                                                      \
    KEY(STEP_TIMEOUT, "timeout", "{'allOf': [@duration], 'exclusiveMinimum': 0}",                  \
        "A time limit, such as 500ms or 1h30m; a bare number is seconds")                          \
    KEY(STEP_IF, "if", "expect",                                                                   \
        "Variables with values or matchers, which must hold for it to run", .yields_to_act = true) \
    KEY(STEP_RETRY, "retry", "retry", "Further attempts: a number, or {times, interval}")

/* A scene's key table starts with these, since a scene may hold one step inline. */
#define STEP_KEYS(KEY) STEP_ACT_KEYS(KEY) STEP_OWN_KEYS(KEY) STEP_SHARED_KEYS(KEY)
enum { STEP_KEYS(KEY_AS_INDEX) STEP_KEY_COUNT };
enum {
    STEP_ACT_COUNT = KEY_COUNT_OF(STEP_ACT_KEYS),
    STEP_FIRST_SHARED = STEP_KEY_COUNT - KEY_COUNT_OF(STEP_SHARED_KEYS)
};

extern const KeyTable step_keys, ready_keys, eventually_keys;

/* Checks a command or a shell: text, or a list of a program and its arguments. */
void command_check(const Reader *reader, Entry entry);
/* Sets the scene's steps from its `steps` entry or its inline `act` and `entries`. `understood` is
 * what keys_match said of those. */
void steps_read(const ActKeys *act, Scene *scene, Entry steps, const Entry *entries,
                bool understood);

extern const KeyTable timeout_after_match_keys;
