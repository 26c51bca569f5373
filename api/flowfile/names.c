/* What people and programs call their columns. */
#include "flowfile/reading.h"
#include "flowfile/text.h"

#include <string.h>

/* Spellings are in lower case, with no separators, units, scale or word for "mean". */
static const struct {
  const char *name, *spellings;
} roles[ROLES] = {
    [ROLE_X] = {"x", "x xcoordinate coordinatex xcoord coordx points0 pointsx xposition positionx "
                     "xpos xgrid gridx xc xx"},
    [ROLE_Y] = {"y", "y r ycoordinate coordinatey coordinater ycoord coordy points1 pointsy "
                     "yposition positiony ypos ygrid gridy rgrid yc yy rr radius"},
    [ROLE_Z] = {"z", "z zcoordinate coordinatez zcoord coordz points2 pointsz"},
    [ROLE_RHO] = {"rho", "rho density dens den ro \xCF\x81"},
    [ROLE_U] = {"u", "u ux vx u0 uvel velx xvel velocityx xvelocity velocity0 uvelocity velocityu "
                     "axialvelocity velocityaxial streamwisevelocity uaxial"},
    [ROLE_V] = {"v", "v uy vy ur vr u1 vvel vely yvel velocityy yvelocity velocity1 vvelocity "
                     "velocityv velocityr radialvelocity velocityradial wallnormalvelocity"},
    [ROLE_W] = {"w", "w uz vz u2 wvel velz zvel velocityz zvelocity velocity2 wvelocity velocityw "
                     "utheta vtheta uphi swirlvelocity tangentialvelocity spanwisevelocity"},
    [ROLE_T] = {"T", "t temp temperature statictemperature tstatic"},
    [ROLE_NU_T] = {"nu_t", "nut nuturb eddy kinematiceddyviscosity \xCE\xBDt"},
    [ROLE_MU_T] = {"mu_t", "mut muturb eddyviscosity turbulentviscosity viscosityturb "
                           "viscosityeddy \xCE\xBCt \xC2\xB5t"},
    [ROLE_P] = {"p", "p pressure staticpressure absolutepressure pres press pstatic"},
    [ROLE_RHO_U] = {"rho_u", "rhou rhoux rhou0 momentumx xmomentum momentum0 momx xmom"},
    [ROLE_RHO_V] = {"rho_v", "rhov rhouy rhour rhou1 momentumy ymomentum momentum1 momy ymom"},
    [ROLE_RHO_W] = {"rho_w", "rhow rhouz rhou2 momentumz zmomentum momentum2 momz zmom"},
    [ROLE_RHO_E] = {"rho_E", "rhoe rhoet energy totalenergy energystagnationdensity"},
    [ROLE_K] = {"k", "k tke turbkinenergy turbulentkineticenergy turbkineticenergy"},
    [ROLE_OMEGA] = {"omega", "omega specificdissipationrate specificdissrate"},
    [ROLE_REAL] = {"rho_re", ""},
    {"u_re", ""},
    {"v_re", ""},
    {"w_re", ""},
    {"T_re", ""},
    [ROLE_IMAG] = {"rho_im", ""},
    {"u_im", ""},
    {"v_im", ""},
    {"w_im", ""},
    {"T_im", ""}};

static const char mean_words[] = "mean avg ave average averaged timeaveraged bar base";
static const char markup[] = "sub /sub sup /sup greek /greek math /math i /i b /b";
static const char units[] = "m mm cm um in ft m/s ms mps mm/s k c degc pa kpa kg/m3 kg/m^3 m2/s";

const char *flowfile_role_name(flowfile_role role) { return roles[role].name; }

/* Lower case, without Tecplot's markup or TeX's. Says whether brackets marked a mean. */
static bool strip_markup(const char *name, char *plain) {
  bool averaged = false;
  for (text_span rest = text_of(name); rest.begin < rest.end;) {
    const char c = *rest.begin++;
    text_span after = rest;
    if (c == '<' && text_among(text_take(&after, '>'), markup)) {
      rest = after;
    } else if (c == '<' || c == '>') {
      averaged = true;
    } else if (!strchr("$\\{}\"", c)) {
      *plain++ = text_lower(c);
    }
  }
  *plain = '\0';
  return averaged;
}

static void copy_without_separators(char *to, size_t size, text_span from) {
  size_t used = 0;
  for (; from.begin < from.end && used + 1 < size; from.begin++) {
    if (!strchr(" _-:.,()[]", *from.begin)) {
      to[used++] = *from.begin;
    }
  }
  to[used] = '\0';
}

static flowfile_role role_spelt(text_span stem) {
  for (int role = ROLE_X; role < ROLE_REAL; role++) {
    if (text_among(stem, roles[role].spellings)) {
      return role;
    }
  }
  return ROLE_NONE;
}

/* The role of what is left when one of the words is cut from the stem. */
static flowfile_role role_without(const char *stem, const char *words) {
  for (text_span rest = text_of(words); rest.begin < rest.end;) {
    const text_span word = text_take(&rest, ' ');
    const size_t length = text_length(word);
    for (const char *at = stem; *at; at++) {
      if (strncmp(at, word.begin, length) != 0) {
        continue;
      }
      char left[NAME_SIZE];
      const size_t before = (size_t)(at - stem);
      memcpy(left, stem, before);
      memcpy(left + before, at + length, strlen(at + length) + 1);
      const flowfile_role role = role_spelt(text_of(left));
      if (role != ROLE_NONE) {
        return role;
      }
    }
  }
  return ROLE_NONE;
}

static bool is_state(flowfile_role role) { return role >= ROLE_RHO && role <= ROLE_T; }

static void recognise_stem(text_span text, flowfile_label *label) {
  char stem[NAME_SIZE];
  copy_without_separators(stem, sizeof stem, text);
  label->role = role_spelt(text_of(stem));
  if (label->role != ROLE_NONE) {
    return;
  }
  label->role = role_without(stem, mean_words);
  if (label->role != ROLE_NONE) {
    label->rank += 100;
    return;
  }
  const flowfile_role real = role_without(stem, "real re");
  const flowfile_role imaginary = role_without(stem, "imaginary imag im");
  if (is_state(real)) {
    label->role = ROLE_REAL + (real - ROLE_RHO);
  } else if (is_state(imaginary)) {
    label->role = ROLE_IMAG + (imaginary - ROLE_RHO);
  }
}

/* Where a unit begins: at a bracket, or at the last word if that is a well-known unit. */
static const char *find_unit(const char *plain) {
  const char *bracket = strpbrk(plain, "[(");
  if (bracket && bracket > plain) {
    return bracket;
  }
  for (const char *at = plain + strlen(plain); at > plain; at--) {
    if (strchr(" _", at[-1]) && text_among(text_of(at), units)) {
      return at - 1;
    }
  }
  return plain + strlen(plain);
}

void flowfile_recognise(const char *name, size_t length, flowfile_label *label) {
  *label = (flowfile_label){0};
  flowfile_copy_text(label->name, sizeof label->name, name, length);
  char plain[NAME_SIZE];
  label->rank = strip_markup(label->name, plain) ? 100 : 0;
  label->rank -= strcmp(label->name, "t") == 0; /* beside T, it is the time */

  /* Brackets hold a unit, unless they belong to the name, as in "Re(u)" and "Velocity[0]". */
  const text_span whole = text_of(plain);
  text_span rest = whole;
  if (text_take(&rest, '/').end == whole.end && !text_among(text_of(find_unit(plain)), "(k) [k]")) {
    recognise_stem(whole, label);
  }
  if (label->role != ROLE_NONE) {
    return;
  }
  const char *unit = find_unit(plain);
  rest = (text_span){plain, unit};
  recognise_stem(text_take(&rest, '/'), label);
  copy_without_separators(label->over, sizeof label->over, rest);
  copy_without_separators(label->unit, sizeof label->unit, text_of(unit));
  if (text_among(text_of(label->unit), "rms std var prime fluctuation error")) {
    label->role = ROLE_NONE;
  }
  if (!label->unit[0] && text_among(text_of(label->over), "m mm cm k")) { /* as in "x / mm" */
    memcpy(label->unit, label->over, sizeof label->unit);
    label->over[0] = '\0';
  }
}
