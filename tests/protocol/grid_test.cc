// The labels of RFC 6205 in full: Identifiers, numbers below zero, and grids that start anywhere.
#include "lib/network/input_error.h"
#include "lib/rsvp/wire/label_set_parts.h"
#include "plugins/preferences/preferences.h"
#include "tests/protocol/scripted.h"

namespace gmpls::test {
namespace {

using namespace rsvp;

Label identified(int number) { return Label{raw(wavelength_numbered(number)) | 0x1ffU << 16U}; }

void use_c_band(NodeConfig& config) { config.grid.first = -35; }

TEST(Grids, Rfc6205Section32NumbersAreSigned) {
  EXPECT_EQ(raw(wavelength_numbered(-1)), 0x2400ffffU);
  EXPECT_EQ(wavelength_text(wavelength_numbered(-35)), "ch -35 (191.35 THz)");
  for (const char* text : {"-35--30,-2-4,60", "-1", "0", "-1000-1000"}) {
    const LabelSet labels = parse_wavelengths(text);
    EXPECT_EQ(wavelengths_text(labels), text);
    EXPECT_EQ(join_parts(shortest_parts(labels, true)), labels);
  }
  for (const char* text : {"", "-", "3--3", "1-", "1001"}) {
    EXPECT_THROW(parse_wavelengths(text), InputError) << text;
  }
  const Grid grid{-35};
  EXPECT_EQ(wavelengths_text(grid.labels_of(grid.channels_of(parse_wavelengths("-50--34,-1-1,90-99")))),
            "-35--34,-1-1,90-92");
}

TEST(Grids, Rfc6205Section32ARangeRunsThroughZeroAndMayBeOpen) {
  using Action = LabelSetPart::Action;
  const auto joined = [](Label first, Label last) {
    return wavelengths_text(join_parts({{{Action::include_range, true, {first, last}}}}));
  };
  EXPECT_EQ(joined(identified(-20), wavelength_numbered(40)), "-20-40");
  EXPECT_EQ(joined(Label{0}, wavelength_numbered(40)), "-32768-40");
  EXPECT_EQ(joined(wavelength_numbered(5), Label{0}), "5-32767");
  const LabelSetPart range{Action::include_range, true, {wavelength_numbered(-20), wavelength_numbered(40)}};
  EXPECT_THAT(shortest_parts(parse_wavelengths("-20-40"), true), ElementsAre(range));
}

TEST(Grids, Rfc6205Section32AnyIdentifierIsTakenInEveryKindOfLabel) {
  Scripted net(use_c_band);
  Path path = net.lambda_path();
  path.label_set = LabelSet({identified(-9), identified(-3)});
  path.suggested_label = {identified(-5), true};
  path.upstream_label = {identified(-7), true};
  net.inject('A', 'B', {path});
  EXPECT_EQ(net.last<Path>().suggested_label->value, wavelength_numbered(-5));
  EXPECT_EQ(net.last<Path>().upstream_label->value, wavelength_numbered(-7));
  net.inject('C', 'B', {net.resv_for(net.last<Path>(), identified(-5))});
  EXPECT_EQ(net.last<Resv>().flows[0].label->value, wavelength_numbered(-5));
}

TEST(Grids, AWavelengthOffTheGridIsRefusedWithThoseThatWouldDo) {
  Scripted net(use_c_band);
  net.transit(net.lambda_path(), wavelength_numbered(-36));
  EXPECT_EQ(wavelengths_text(*net.last<ResvErr>().error.acceptable), "-35-92");
}

TEST(Grids, NodesWithDifferentGridsAgreeOnAFrequencyAndKeepItThroughARestart) {
  static const PreferenceRegistry preferences = load_preferences();
  Scenario net("AB BC", [](NodeConfig& config) {
    config.converters = 0;
    config.grid.first = config.name == "B" ? -10 : -35;
  });
  net.use_preferences(preferences);
  LspSpec spec = net.spec("x", "ABC", {});
  spec.options.wavelength = {{.bidirectional = true}};
  ASSERT_EQ(net.signal(spec), "");
  EXPECT_EQ(net.sent_by<Resv>('C').back().flows[0].label->value, wavelength_numbered(-10));
  const std::string before = net.tables();
  for (const NodeId node : net.node_ids()) {
    net.kill_daemon(node);
    net.start_daemon(node);
    net.run_for(20s);
  }
  EXPECT_EQ(net.tables(), before);
  EXPECT_EQ(net.delivers('A', "x"), "C");
}

}  // namespace
}  // namespace gmpls::test
