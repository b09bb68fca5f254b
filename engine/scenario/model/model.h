/* Scenario files once read and checked. Nothing here changes after loading. */
#pragma once

#include "base/clock.h"
#include "base/diagnostic.h"
#include "scenario/model/act.h"
#include "scenario/model/key.h"

enum { NO_SCENE = -1 };

typedef enum { MODE_DEPENDENCY_BASED, MODE_PASSTHROUGH } Mode;

/* The stages, in the order that they run. Each is a key of `execution`. */
#define STAGE_KEYS(KEY)                                                                            \
    KEY(STAGE_BEFORE_ALL, "before_all", "names", "Scenes that run once, before the tests")         \
    KEY(STAGE_BEFORE_EACH, "before_each", "names", "Scenes that run before every test")            \
    KEY(STAGE_MAIN, "main", "names", "The tests; default: the scenes that have no other role")     \
    KEY(STAGE_AFTER_EACH, "after_each", "names",                                                   \
        "Scenes that run after every test, whatever failed")                                       \
    KEY(STAGE_AFTER_ALL, "after_all", "names", "Scenes that run once at the end, whatever failed")
typedef enum { STAGE_KEYS(KEY_AS_INDEX) STAGE_COUNT } Stage;

/* A name as written, and what it means. A name of a matrix scene becomes one Ref a row. */
typedef struct Ref {
    const Value *name; /* its text and place */
    int32_t scenario;  /* index in Suite.scenarios if it is another scenario's, else NO_SCENE */
    int32_t scene;     /* index in that scenario's scenes; NO_SCENE for a whole scenario */
} Ref;

typedef struct RefList {
    Ref *items;
    size_t count;
} RefList;

/* Scalars with their places: tags, fixtures, locks, variables. */
typedef struct NameList {
    const Value *const *items;
    size_t count;
} NameList;

typedef struct Retry {
    int32_t times; /* further attempts */
    Micros interval;
} Retry;

typedef struct Eventually {
    Micros within; /* 0 if the step does not wait */
    Micros interval;
} Eventually;

typedef enum { ACT_RUN, ACT_START, ACT_PLUGIN, ACT_CALL, ACT_DEFER } ActKind;

/* Values in a step are as written: their ${...} is expanded when it runs. */
typedef struct Step {
    ActKind kind;
    bool opens;      /* it may leave a service, a folder or a closer */
    bool only_opens; /* it tests nothing, and so cannot serve as a check of kept state */
    int32_t callee;  /* with ACT_CALL: the scene that it runs */
    uint32_t
        deferred_count; /* with ACT_DEFER: how many of the next steps are its; see deferred.h */
    Retry retry;
    Eventually eventually;
    Micros timeout;          /* 0 if not given */
    const Value *definition; /* the mapping that holds it, where `env`, `cwd`, `stdin`, `shell`
                                and `ready` are found with value_get_option */
    const Value *act;        /* the act's key: its name, and the step's place */
    const Value *argument;   /* that key's value; a plugin's options are spelt as declared */
    const Act *declared;     /* with ACT_PLUGIN */
    const char *name;        /* NULL if not given */
    const Value *expect;     /* a mapping, or NULL */
    const Value *capture;    /* a mapping, or NULL */
    const Value *arguments;  /* `with`: a mapping, or NULL */
    const Value *condition;  /* `if`: a mapping, or NULL */
    /* Its options once merged; NULL if its act has no defaults. */
    const Value *with_defaults;
    const Value *for_each; /* a mapping of one name to a list, or NULL */
} Step;

/* The keys of `order` that name scenes or scenarios. */
#define ORDER_KIND_KEYS(KEY)                                                                       \
    KEY(ORDER_BEFORE, "before", "names", "Runs before these, if they run")                         \
    KEY(ORDER_AFTER, "after", "names", "Runs after these, if they run")                            \
    KEY(ORDER_AFTER_ALL_SUCCESS, "after_all_success", "names",                                     \
        "Runs only if all of these passed; true: last, and only if nothing failed")                \
    KEY(ORDER_AFTER_ANY_SUCCESS, "after_any_success", "names", "Runs only if one of these passed") \
    KEY(ORDER_AFTER_ALL_FAILURE, "after_all_failure", "names", "Runs only if all of these failed") \
    KEY(ORDER_AFTER_ANY_FAILURE, "after_any_failure", "names", "Runs only if one of these failed")
typedef enum { ORDER_KIND_KEYS(KEY_AS_INDEX) ORDER_KIND_COUNT } OrderKind;

typedef struct Order {
    Place place;
    RefList named[ORDER_KIND_COUNT];
    bool first;           /* before_all: true */
    bool last;            /* after_all: true */
    bool last_on_success; /* after_all_success: true */
} Order;

typedef struct Reuse {
    Place place;
    Micros ttl; /* 0 for no limit */
    NameList inputs;
    NameList ignored;
    bool learns_inputs;
    bool names_vars; /* `vars` was given, perhaps empty */
    NameList vars;
    RefList check; /* at most one */
} Reuse;

/* One YAML document, as far as it matters to the scenes that it defines. */
typedef struct Library {
    const Source *source;
    uint32_t document; /* from 0 within the file */
    const char
        *key; /* its file's real path, and `#N` for a later document: its identity in the store */
    const Value *vars;     /* a mapping, or NULL */
    const Value *env;      /* a mapping, or NULL */
    const Value *defaults; /* options by act, or NULL; its steps have them merged in */
    const Plugin *plugin;  /* if it holds the scenes of one */
    /* What it includes, directly or not, each once, then itself: later ones win. */
    const struct Library *const *layers;
    size_t layer_count;
} Library;

/* What few scenes have. Those with none of it share one empty instance. */
typedef struct SceneExtras {
    const char *description; /* NULL if none */
    const char *disabled;    /* NULL, or the reason ("" for a bare `true`) */
    NameList tags;
    RefList when;
    RefList closed_by; /* at most one */
    RefList *chains;   /* prepared_by */
    size_t chain_count;
    NameList params;
    const Value *param_defaults; /* a mapping, or NULL */
    const Value *condition;      /* `if`: a mapping, or NULL */
    RefList fixture_cleanups;    /* in a stored closer: the clean-ups of what the scene sets up */
    RefList callees;             /* the scenes that its steps call, each once */
    RefList called_members;      /* of the chains of all that it calls, directly or not */
    bool narrows_exports;        /* `export` was given, perhaps empty */
    bool closes_always;          /* the closer is owed from before the first step */
    bool is_deferred;            /* see deferred.h */
    bool helper;
    bool run_serial; /* nothing else runs beside it */
    bool run_scoped; /* scope: run */
    NameList exports;
    Micros timeout; /* for all of its steps together, each attempt anew; 0 if not given */
    Retry retry;
    const Reuse *reuse; /* NULL if none */
    const Order *order; /* NULL if none */
    NameList fixtures_setup;
    NameList fixtures_cleanup;
    NameList locks;
    int32_t slots;           /* how many of -j it takes; 0 if not given */
    double cost;             /* the higher, the sooner it starts */
    const char *origin_file; /* `defined_at`: what reports show as its place; NULL if not given */
    int32_t origin_line;
    const Value *row;        /* a matrix row's variables as a mapping, else NULL */
    const char *matrix_name; /* a matrix row's scene as written, else NULL */
} SceneExtras;

typedef struct Scene {
    const char *name;
    Place place;             /* of its name */
    const Library *library;  /* where it is defined; one instance however many include it */
    const Value *definition; /* as written, with any defaults: a mapping, or blank */
    const Step *steps;
    uint32_t step_count;
    bool is_shared;     /* in this scenario; see model/identity.h */
    bool is_called;     /* by a step of this scenario */
    RefList depends_on; /* with those of what it calls; the only list that may name other scenarios'
                           scenes */
    NameList fixtures_required;
    const SceneExtras *extras; /* never NULL */
} Scene;

typedef struct Scenario {
    const char *name;
    const char *description; /* NULL if none */
    const char *disabled;    /* NULL, or the reason ("" for a bare `true`) */
    const Library *library;  /* its own document */
    const Library *includer; /* in a copy from scenario_as_owner_of, the original's `library` */
    bool requested;          /* false if loaded only because another scenario names it */
    NameList tags;
    NameList secrets; /* its included files' too */
    Mode mode;
    bool parallel;
    bool has_main;
    RefList stages[STAGE_COUNT];
    RefList depends_on; /* whole scenarios, or scenes of theirs */
    const Order *order; /* names whole scenarios; NULL if none */
    /* Included files' scenes first, then its own, in file order; matrix rows side by side. */
    Scene *scenes;
    size_t scene_count;
    Map scenes_by_name; /* for scenario_find */
} Scenario;

typedef struct Suite {
    Scenario *scenarios; /* requested ones first, in the order given */
    size_t count;
    /* The scenario, included and matrix files that loading read or tried to, in no order. */
    const Source **sources;
    size_t source_count;
    Arena arena; /* owns everything above */
} Suite;

/* How many scenes the name means, 0 if unknown; they lie side by side from `*first`. */
size_t scenario_find(const Scenario *scenario, const char *name, int32_t *first);
/* The same for a name from the command line, which may be `scenario/scene`. */
size_t scenario_find_typed(const Scenario *scenario, const char *name, int32_t *first);
/* Whether any of the steps that the scene runs does more than open something. */
bool scene_tests_anything(const Scene *scene);
void suite_free(Suite *suite);

/* The names that files and reports use: "before_all", "dependency-based", "after_any_failure". */
const char *stage_name(Stage stage);
const char *mode_name(Mode mode);
const char *order_kind_name(OrderKind kind);
bool mode_parse(const char *text, Mode *mode);
/* Where the scene's steps run: its file's folder, or its scenario's if a plugin defines it. */
const char *scene_folder(const Scenario *scenario, const Scene *scene);

/* Whether a plugin gave the scene a `when`, and the scenario has none of the scenes that it names.
 */
static inline bool scene_is_idle_assertion(const Scene *scene) {
    if (!scene->library->plugin || scene->extras->when.count)
        return false;
    const Value *when = value_get_option(scene->definition, "when");
    return when && when->length && !value_is_blank(when);
}

/* Whether it is a matrix row after the first, which shares all its lists with the first. */
bool scene_repeats_previous(const Scenario *scenario, size_t index);
