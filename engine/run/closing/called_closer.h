/* A call of a closer pays the debt of the instance that it acts on, so that the closer runs once.
 *
 *     steps: [{call: add_user, with: {name: ann}}, {call: remove_user, with: {name: ann}}]
 *
 * That instance is the newest whose variables agree with the call's, as far as the closer uses
 * them. by_hand.h does the same for the instances of earlier runs. */
#pragma once

#include "run/core/task.h"

/* Whether the called scene would act on what the debt's opener made. */
bool call_matches_debt(Run *run, const SceneRun *callee, const Debt *debt);
/* The open debt of this run that the called scene would pay, or NULL. */
Debt *debt_find_for_call(Run *run, const SceneRun *callee);
/* Whether the list has a debt to the same deferred steps, with the same values for them. */
bool debts_have_deferred(const DebtList *list, const SceneRun *scene_run, const Scene *deferred,
                         const Scope *visible);
/* Calls a frame that runs the called scene in place of the debt's closer, and closes the rest of
 * the instance after it. The debt stays owed unless the scene passes. */
Flow perform_as_closer(Task *task, SceneRun *callee, Debt *debt, Outcome *outcome);
