/* One lock guards the list of offers and the team's counts. It is never held while work is done. */
#include "core/team.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <time.h>

enum { MOST_CORES = 8 /* a batch has no more groups */, NANOSECONDS = 1000000000 };

/* Seconds that a thread waits awake: longer than a step takes between two batches, since waking a
 * thread costs a good part of a batch. */
static const double patience = 300e-6;
/* Seconds between looks at the monitor, while waiting for a task. */
static const double watch_interval = 0.02;
/* A piece that is this many seconds late, and later than it is long, has lost its core. Sharing
 * then pauses for a multiple of the delay, which bounds what a busy machine can cost. */
static const double late = 1e-3, pause_factor = 16;

typedef struct offer {
  struct offer *next;
  owns_piece_fn *piece;
  void *user;
  bool brief;
  int count, seats, seated;
  atomic_int taken;
  int guests; /* still at work on it */
} offer;

struct owns_team {
  pthread_mutex_t lock;
  pthread_cond_t changed;
  atomic_uint news; /* counts offers made, and guests who have left */
  offer *offers;
  bool ending;
  double paused_until;
  int size, started;
  pthread_t thread[MOST_CORES - 1];
};

static void announce(owns_team *team) {
  team->news++;
  pthread_cond_broadcast(&team->changed);
}

/* Waits, with the lock held before and after, for news or for the watch interval. A thread that
 * gives way to others may lose its core for milliseconds, so only an idle one does. */
static void await_news(owns_team *team, bool idle) {
  const unsigned seen = team->news;
  pthread_mutex_unlock(&team->lock);
  const double until = owns_clock() + patience;
  while (team->news == seen || pthread_mutex_trylock(&team->lock) != 0) {
    if (owns_clock() > until) {
      const double end = until + watch_interval, whole = floor(end);
      const struct timespec limit = {(time_t)whole, (long)((end - whole) * NANOSECONDS)};
      pthread_mutex_lock(&team->lock);
      while (team->news == seen &&
             (idle ? pthread_cond_wait(&team->changed, &team->lock)
                   : pthread_cond_timedwait(&team->changed, &team->lock, &limit)) == 0) {
      }
      return;
    }
    if (idle) {
      sched_yield();
    }
  }
}

/* The lock is held so briefly that sleeping for it would cost far more than trying again. */
static void lock(owns_team *team) {
  enum { TRIES = 200 };
  for (int k = 0; k < TRIES; k++) {
    if (pthread_mutex_trylock(&team->lock) == 0) {
      return;
    }
  }
  pthread_mutex_lock(&team->lock);
}

static void work_on(offer *work, int seat) {
  for (int piece = work->taken++; piece < work->count; piece = work->taken++) {
    work->piece(work->user, piece, seat);
  }
}

/* Joins an offer that has work left, if there is one. The lock is held before and after. */
static bool help(owns_team *team, bool only_brief) {
  offer *work = team->offers;
  while (work && (work->taken >= work->count || work->seated == work->seats ||
                  (only_brief && !work->brief))) {
    work = work->next;
  }
  if (work) {
    const int seat = work->seated++;
    work->guests++;
    pthread_mutex_unlock(&team->lock);
    work_on(work, seat);
    lock(team);
    work->guests--;
    announce(team);
  }
  return work != NULL;
}

static void *serve(void *argument) {
  owns_team *team = argument;
  lock(team);
  while (!team->ending) {
    if (!help(team, false)) {
      await_news(team, true);
    }
  }
  pthread_mutex_unlock(&team->lock);
  return NULL;
}

/* Signals are for the caller's own threads. One that cannot be started is done without. */
static void start_thread(owns_team *team) {
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  team->started += pthread_create(&team->thread[team->started], NULL, serve, team) == 0;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
}

/* Piece 0 is kept for the caller. Returns whether the offer was made. */
static bool open_offer(owns_team *team, offer *work) {
  work->taken = work->seated = 1;
  if (!team || work->count < 2 || work->seats < 2) {
    return false;
  }
  lock(team);
  const bool open = !work->brief || owns_clock() >= team->paused_until;
  if (open) {
    const int wanted = work->count < work->seats ? work->count : work->seats;
    for (int k = team->started + 1; k < team->size && k < wanted; k++) {
      start_thread(team);
    }
    work->next = team->offers;
    team->offers = work;
    announce(team);
  }
  pthread_mutex_unlock(&team->lock);
  return open;
}

static void withdraw(owns_team *team, const offer *work) {
  offer **link = &team->offers;
  while (*link != work) {
    link = &(*link)->next;
  }
  *link = work->next;
}

void owns_team_share(const owns_context *context, int count, int seats, owns_piece_fn *piece,
                     void *user) {
  owns_team *team = context->team;
  offer work = {.piece = piece, .user = user, .brief = true, .count = count, .seats = seats};
  const bool offered = open_offer(team, &work);
  const double start = offered ? owns_clock() : 0;
  if (count > 0) {
    piece(user, 0, 0);
  }
  work_on(&work, 0);
  if (offered) {
    const double done = owns_clock();
    lock(team);
    withdraw(team, &work);
    while (work.guests > 0) {
      await_news(team, false);
    }
    const double delay = owns_clock() - done;
    if (delay > late && delay > done - start) {
      team->paused_until = done + pause_factor * delay;
    }
    pthread_mutex_unlock(&team->lock);
  }
}

typedef struct {
  owns_context *parent, *own; /* own[k] is that of task k + 1 */
  owns_status *status;        /* [count] */
  owns_task_fn *task;
  void *user;
  atomic_int first_failure; /* later tasks no longer matter */
} tasks;

/* What a task's context asks when it reports progress. */
typedef struct {
  tasks *all;
  int task, seat;
} errand;

/* Only the thread that offered the tasks may look at its monitor. */
static void watch(tasks *all) {
  if (all->status[0] == OWNS_OK) {
    all->status[0] = owns_progress(all->parent, 0);
  }
  if (all->status[0] != OWNS_OK) {
    all->first_failure = 0;
  }
}

static bool still_wanted(void *user, double fraction, const char *stage) {
  (void)fraction;
  (void)stage;
  const errand *one = user;
  if (one->seat == 0) {
    watch(one->all);
  }
  return one->all->first_failure > one->task;
}

static void run_task(void *user, int task, int seat) {
  tasks *all = user;
  owns_context *context = task == 0 ? all->parent : &all->own[task - 1];
  errand one = {all, task, seat};
  if (task == 0) {
    all->status[0] = all->task(context, all->user, 0);
  } else if (all->first_failure > task) {
    context->monitor.user = &one;
    context->monitor.progress = still_wanted;
    all->status[task] = all->task(context, all->user, task);
    context->monitor.progress = NULL;
    context->monitor.user = NULL;
  }
  int first = all->first_failure;
  while (all->status[task] != OWNS_OK && task < first &&
         !atomic_compare_exchange_weak(&all->first_failure, &first, task)) {
  }
}

static void release_context(void *context) { owns_context_release(context); }

static void absorb(owns_context *parent, const owns_context *own) {
  owns_cost *cost = &parent->cost;
  cost->marches += own->cost.marches;
  cost->linear_solves += own->cost.linear_solves;
  cost->pivoted_solves += own->cost.pivoted_solves;
  cost->single_solves += own->cost.single_solves;
  cost->kernel = cost->kernel ? cost->kernel : own->cost.kernel;
  if (own->cost.peak_bytes > cost->peak_bytes) {
    cost->peak_bytes = own->cost.peak_bytes;
  }
  for (size_t k = 0; k < own->warning_count; k++) {
    owns_warn(parent, own->warnings[k].code, "%s", own->warnings[k].message);
  }
}

/* Meanwhile it keeps an eye on the monitor, and helps the tasks with their batches. */
static void await_tasks(owns_team *team, const offer *work, tasks *all) {
  lock(team);
  withdraw(team, work);
  while (work->guests > 0) {
    if (!help(team, true)) {
      await_news(team, false);
    }
    pthread_mutex_unlock(&team->lock);
    watch(all);
    lock(team);
  }
  pthread_mutex_unlock(&team->lock);
}

owns_status owns_team_run(owns_context *context, int count, owns_task_fn *task, void *user) {
  if (count < 2) {
    return count > 0 ? task(context, user, 0) : OWNS_OK;
  }
  tasks all = {.parent = context, .task = task, .user = user, .first_failure = count};
  OWNS_NEW(context, all.own, count - 1);
  OWNS_NEW(context, all.status, count);
  for (int k = 0; k < count - 1; k++) {
    owns_context_init(&all.own[k], &(owns_monitor){.memory_limit = context->monitor.memory_limit});
    all.own[k].team = context->team;
    all.own[k].payer = context->payer ? context->payer : context;
    OWNS_TRY(owns_defer(context, release_context, &all.own[k]));
  }
  offer work = {.piece = run_task, .user = &all, .count = count, .seats = count};
  const bool offered = open_offer(context->team, &work);
  run_task(&all, 0, 0);
  work_on(&work, 0);
  if (offered) {
    await_tasks(context->team, &work, &all);
  }
  const int failed = all.first_failure;
  for (int k = 1; k < count && k <= failed; k++) {
    absorb(context, &all.own[k - 1]);
  }
  if (failed > 0 && failed < count) {
    return OWNS_FAIL(context, all.status[failed], "%s", all.own[failed - 1].error.message);
  }
  return all.status[0];
}

static void end_team(void *argument) {
  owns_context *context = argument;
  owns_team *team = context->team;
  lock(team);
  team->ending = true;
  announce(team);
  pthread_mutex_unlock(&team->lock);
  for (int k = 0; k < team->started; k++) {
    pthread_join(team->thread[k], NULL);
  }
  pthread_cond_destroy(&team->changed);
  pthread_mutex_destroy(&team->lock);
  context->team = NULL;
}

owns_status owns_team_create(owns_context *context, int cores) {
  if (cores < 2) {
    return OWNS_OK;
  }
  owns_team *team;
  OWNS_NEW(context, team, 1);
  team->size = cores < MOST_CORES ? cores : MOST_CORES;
  pthread_condattr_t monotonic;
  pthread_condattr_init(&monotonic);
  pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
  pthread_cond_init(&team->changed, &monotonic);
  pthread_condattr_destroy(&monotonic);
  pthread_mutex_init(&team->lock, NULL);
  context->team = team;
  return owns_defer(context, end_team, context);
}

int owns_team_size(const owns_context *context) { return context->team ? context->team->size : 1; }
