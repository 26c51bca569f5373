/* What people and programs call their columns. */
#include "flowfile/reading.h"
#include "flowfile/spelling.h"

#include <string.h>

/* Spellings are in lower case, with no separators, units, scale or word for "mean". */
static const struct {
  const char *name, *spellings;
} roles[ROLES] = {
    [ROLE_X] = {"x", "x xcoordinate coordinatex xcoord coordx points0 pointsx xposition positionx "
                     "xpos posx xgrid gridx xc xx coordinatesx coordinates0 centroidx "
                     "cellcenters0 axialcoordinate"},
    [ROLE_Y] = {"y", "y r ycoordinate coordinatey coordinater ycoord coordy points1 pointsy "
                     "yposition positiony ypos posy ygrid gridy rgrid yc yy rr radius coordinatesy "
                     "coordinates1 centroidy cellcenters1 radialcoordinate direction010"},
    [ROLE_Z] = {"z", "z zcoordinate coordinatez zcoord coordz points2 pointsz zposition positionz "
                     "posz coordinatesz coordinates2 centroidz cellcenters2"},
    [ROLE_RHO] = {"rho", "rho density dens den ro \xCF\x81"},
    [ROLE_U] = {"u", "u ux vx uvel velx xvel vel0 velocityx xvelocity velocity0 uvelocity "
                     "velocityu velocityi axialvelocity velocityaxial streamwisevelocity uaxial "
                     "velocityinstnframeu"},
    [ROLE_V] = {"v", "v uy vy ur vr vvel vely yvel vel1 velocityy yvelocity velocity1 vvelocity "
                     "velocityv velocityj velocityr radialvelocity velocityradial "
                     "wallnormalvelocity velocityinstnframev"},
    [ROLE_W] = {"w", "w uz vz wvel velz zvel vel2 velocityz zvelocity velocity2 wvelocity "
                     "velocityw velocityk utheta vtheta uphi velocitytheta swirlvelocity "
                     "tangentialvelocity spanwisevelocity velocityinstnframew"},
    [ROLE_T] = {"T", "t temp temperature statictemperature tstatic"},
    [ROLE_NU_T] = {"nu_t", "nut nuturb eddy kinematiceddyviscosity viscosityeddykinematic "
                           "\xCE\xBDt"},
    [ROLE_MU_T] = {"mu_t", "mut muturb eddyviscosity turbulentviscosity viscosityturb "
                           "viscosityeddy \xCE\xBCt \xC2\xB5t"},
    [ROLE_P] = {"p", "p pressure staticpressure absolutepressure pres press pstatic"},
    [ROLE_RHO_U] = {"rho_u", "rhou rhoux rhou0 momentumx xmomentum momentum0 momx xmom"},
    [ROLE_RHO_V] = {"rho_v", "rhov rhouy rhour rhou1 momentumy ymomentum momentum1 momy ymom"},
    [ROLE_RHO_W] = {"rho_w", "rhow rhouz rhou2 momentumz zmomentum momentum2 momz zmom"},
    [ROLE_RHO_E] = {"rho_E", "rhoe rhoet energy totalenergy energystagnationdensity "
                             "stagnationenergy"},
    [ROLE_UV] = {"uv", "uv u'v' u'v vu v'u' u\xE2\x80\xB2v\xE2\x80\xB2 u\xE2\x80\x99v\xE2\x80\x99 "
                       "u''v'' upvp uprimevprime u^primev^prime uxur ux'ur' u'xu'r uxuy ux'uy' "
                       "u'xu'y vx'vy' rxy rxr ruv r12 uvstress uvreynoldsstress reynoldsstressuv "
                       "reynoldsstressxy reynoldsstressxr restressxy reystressxy "
                       "reynoldsshearstress turbulentshearstress uprime2meanxy"},
    [ROLE_K] = {"k", "k tke turbkinenergy turbulentkineticenergy turbkineticenergy "
                     "turbulencekineticenergy turbulentenergykinetic"},
    [ROLE_EPSILON] = {"epsilon", "epsilon eps varepsilon \xCE\xB5 \xCF\xB5 epsilond epsilon*d epsd "
                                 "eps*d dissipation dissipationrate turbdissrate "
                                 "turbulentdissipation turbulentdissipationrate "
                                 "turbulenceeddydissipation"},
    [ROLE_OMEGA] = {"omega", "omega \xCF\x89 omegad omega*d specificdissipationrate "
                             "specificdissrate turbulenceeddyfrequency "
                             "turbulentdissipationratespecific"},
    [ROLE_X_AGAIN] = {NULL, ""},
    [ROLE_Y_AGAIN] = {NULL, ""},
    [ROLE_Z_AGAIN] = {NULL, ""},
    [ROLE_VALID] = {"valid", "valid isvalid vtkvalidpointmask chc"},
    [ROLE_INVALID] = {"invalid", "invalid flags outlier masked ismasked vtkghosttype"},
    [ROLE_VECTOR_TYPE] = {"vector_type", "vectortype typevector"},
    [ROLE_MASK] = {"mask", "mask flag status iblank"},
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

enum { MEAN_RANK = 100, TIME_RANK = -5, WALL_UNITS_RANK = -10, DISTANCE_RANK = -20 };

/* Words that may be joined to a name, and what they add to its rank. PIVlab's come last. */
static const char mean_words[] =
    "mean meanof avg ave average averaged timeaveraged trnavg bar overline base";
static const struct {
  const char *words;
  int rank;
} qualifiers[] = {{mean_words, MEAN_RANK},
                  {"component", -1},
                  {"filtered", -2},
                  {"original", -3},
                  {"smoothed", -4}};

static const char distances[] = "distance position arclength curvelength walldistance";
static const char statistics[] =
    "rms rmse std stdev var variance prime fluctuation error uncertainty";
static const char markup[] = "sub /sub sup /sup greek /greek math /math i /i b /b";

const char *flowfile_role_name(flowfile_role role) { return roles[role].name; }

/* Gives a no-break space, and the wide brackets of East Asian keyboards, in their plain forms. */
static char take_character(text_span *rest) {
  static const char *const wide[] = {"\xC2\xA0", "\xEF\xBC\x88", "\xEF\xBC\x89", "\xEF\xBC\xBB",
                                     "\xEF\xBC\xBD"};
  for (size_t i = 0; *rest->begin & 0x80 && i < sizeof wide / sizeof *wide; i++) {
    if (text_starts(*rest, wide[i])) {
      rest->begin += strlen(wide[i]);
      return " ()[]"[i];
    }
  }
  return *rest->begin++;
}

/* Lower case, without Tecplot's markup or TeX's. Says whether brackets marked a mean. */
static bool strip_markup(const char *name, char *plain) {
  bool averaged = false;
  for (text_span rest = text_of(name); rest.begin < rest.end;) {
    const char c = take_character(&rest);
    text_span after = rest;
    if (c == '<' && text_among(text_take(&after, '>'), markup)) {
      rest = after;
    } else if (c == '<' || c == '>') {
      averaged = true;
    } else if (!strchr("#$\\{}\"", c)) {
      *plain++ = text_lower(c);
    }
  }
  *plain = '\0';
  return averaged;
}

/* "u2" has the role of the first component, and its digit. */
static flowfile_role role_spelt(const char *stem, char *digit) {
  if (text_among(text_of(stem), "u0 u1 u2 u3 x1 x2 x3")) {
    *digit = stem[1];
    return stem[0] == 'u' ? ROLE_U : ROLE_X;
  }
  for (int role = ROLE_X; role < ROLE_REAL; role++) {
    if (text_among(text_of(stem), roles[role].spellings)) {
      return role;
    }
  }
  return ROLE_NONE;
}

/* The role of what is left when one of the words is cut from the stem. */
static flowfile_role role_without(const char *stem, const char *words, char *digit) {
  for (text_span rest = text_of(words); rest.begin < rest.end;) {
    const text_span word = text_take(&rest, ' ');
    const size_t length = text_length(word);
    for (const char *at = stem; *at; at++) {
      if (*at != *word.begin || strncmp(at, word.begin, length) != 0) {
        continue;
      }
      char left[NAME_SIZE];
      const size_t before = (size_t)(at - stem);
      memcpy(left, stem, before);
      memcpy(left + before, at + length, strlen(at + length) + 1);
      const flowfile_role role = role_spelt(left, digit);
      if (role != ROLE_NONE) {
        return role;
      }
    }
  }
  return ROLE_NONE;
}

static bool is_state(flowfile_role role) { return role >= ROLE_RHO && role <= ROLE_T; }
static bool is_velocity(flowfile_role role) { return role >= ROLE_U && role <= ROLE_W; }
static bool is_coordinate(flowfile_role role) { return role >= ROLE_X && role <= ROLE_Z; }

static flowfile_role role_of_half(const char *stem) {
  char digit = '\0';
  const flowfile_role real = role_without(stem, "real re", &digit);
  const flowfile_role role =
      is_state(real) ? real : role_without(stem, "imaginary imag im", &digit);
  if (!is_state(role) || digit == '3') {
    return ROLE_NONE;
  }
  return (is_state(real) ? ROLE_REAL : ROLE_IMAG) + (role - ROLE_RHO) + (digit ? digit - '0' : 0);
}

/* Reads a name that has no unit or scale. The label is changed only if the name is known. */
static bool recognise_stem(text_span text, flowfile_label *label) {
  char stem[NAME_SIZE];
  flowfile_squeeze(stem, sizeof stem, text);
  flowfile_label found = *label;
  found.role = role_spelt(stem, &found.digit);
  found.rank += strcmp(stem, "absolutepressure") == 0;
  for (size_t i = 0; !found.role && i < sizeof qualifiers / sizeof *qualifiers; i++) {
    found.role = role_without(stem, qualifiers[i].words, &found.digit);
    found.rank += found.role ? qualifiers[i].rank : 0;
  }
  if (!found.role) {
    found.role = role_of_half(stem);
  }
  if (!found.role && text_among(text_of(stem), distances)) {
    found.role = ROLE_Y;
    found.rank += DISTANCE_RANK;
    found.stand_in = true;
  }
  if (!found.role) {
    found.role = role_without(stem, "+ ^+ plus", &found.digit);
    found.role = is_coordinate(found.role) || is_velocity(found.role) ? found.role : ROLE_NONE;
    found.rank += WALL_UNITS_RANK;
    memcpy(found.over, "+", sizeof "+");
  }
  if (found.role) {
    *label = found;
  }
  return found.role != ROLE_NONE;
}

/* Reads a name that may have a scale, as "y/Dj" and "y_over_delta" do. */
static bool recognise_ratio(text_span text, flowfile_label *label) {
  text_span scale = text;
  text_span stem = text_take(&scale, '/');
  for (const char *at = text.begin; stem.end == text.end && at < text.end; at++) {
    if (text_starts((text_span){at, text.end}, "_over_")) {
      stem.end = at;
      scale.begin = at + strlen("_over_");
    }
  }
  if (!recognise_stem(stem, label)) {
    return false;
  }
  if (scale.begin < scale.end) {
    flowfile_squeeze(label->over, sizeof label->over, scale);
  }
  if (flowfile_is_turbulence(label->role) && text_among(text_of(label->over), "k tke")) {
    label->role = ROLE_NONE; /* u'v'/k is a ratio of two stresses */
  }
  return true;
}

/* A unit in brackets. The last pair is tried first, for "Velocity[i] (m/s)". */
static bool recognise_bracketed(text_span text, flowfile_label *label) {
  for (const char *open = text.end; open-- > text.begin + 1;) {
    if ((*open != '[' && *open != '(') || !recognise_ratio((text_span){text.begin, open}, label)) {
      continue;
    }
    text_span after = {open + 1, text.end};
    const text_span unit = text_take(&after, *open == '[' ? ']' : ')');
    char remark[UNIT_SIZE];
    flowfile_squeeze(remark, sizeof remark, after);
    flowfile_spell_unit(label->unit, unit);
    label->rank += text_among(text_of(remark), mean_words) ? MEAN_RANK : 0;
    if (text_among(text_of(label->unit), statistics) || text_among(text_of(remark), statistics)) {
      label->role = ROLE_NONE;
    }
    return true;
  }
  return false;
}

/* "x/c" is over the chord, and not in Celsius. */
static bool suits(unit_kind kind, flowfile_role role) {
  if (role >= ROLE_REAL) {
    role = ROLE_RHO + (role - ROLE_REAL) % OWNS_P;
  }
  switch (kind) {
  case UNIT_LENGTH: /* PIV gives a displacement */
    return is_coordinate(role) || is_velocity(role);
  case UNIT_SPEED:
    return is_velocity(role);
  case UNIT_TEMPERATURE:
    return role == ROLE_T;
  default:
    return kind == UNIT_OTHER && !is_coordinate(role) && !is_velocity(role);
  }
}

/* A well-known unit with no brackets, as in "x_mm", "U m/s", "T / K" and "y in mm". */
static bool recognise_with_unit(text_span text, flowfile_label *label) {
  for (const char *at = text.begin + 1; at < text.end; at++) {
    if (!strchr(" _/,", *at)) {
      continue;
    }
    flowfile_label found = *label;
    text_span unit = {at + 1, text.end};
    unit.begin += text_starts(unit, "in ") || text_starts(unit, "in_") ? 3 : 0;
    const unit_kind kind = flowfile_spell_unit(found.unit, unit);
    if (kind != UNIT_UNKNOWN && recognise_ratio((text_span){text.begin, at}, &found) &&
        suits(kind, found.role) && !text_among(unit, "r f")) {
      *label = found;
      label->rank--; /* it may be a subscript, as in u_in and p_atm */
      return true;
    }
  }
  return false;
}

static bool recognise_plain(text_span text, flowfile_label *label) {
  /* Brackets hold a unit, unless they belong to the name, as in "Re(u)" and "Velocity[0]". */
  if (text_length(text) > 1 && text_among((text_span){text.begin + 1, text.end}, "(y) (r)")) {
    text.end = text.begin + 1;
  }
  return recognise_stem(text, label) || recognise_bracketed(text, label) ||
         recognise_with_unit(text, label) || recognise_ratio(text, label);
}

void flowfile_recognise(const char *name, size_t length, flowfile_label *label) {
  *label = (flowfile_label){0};
  flowfile_copy_text(label->name, sizeof label->name, name, length);
  char plain[NAME_SIZE];
  label->rank = strip_markup(label->name, plain) ? MEAN_RANK : 0;
  label->rank += strcmp(label->name, "t") == 0 ? TIME_RANK : 0; /* beside T, it is the time */
  if (recognise_plain(text_of(plain), label)) {
    return;
  }
  /* Eilmer numbers its columns, as in "5:vel.x". STAR-CCM+ begins with the part's name and ends
   * with a unit; but "Vorticity: X (/s)" is no coordinate. */
  const char *colon = strrchr(plain, ':');
  const char *unit = colon ? strchr(colon, '(') : NULL;
  if (colon && (strspn(plain, "0123456789") == (size_t)(colon - plain) ||
                (colon[1] == ' ' && unit && (size_t)(unit - colon) >= strlen(": density")))) {
    label->rank--;
    recognise_plain(text_trim(text_of(colon + 1)), label);
  }
}
