using System.Text.RegularExpressions;
using EqSim.Language.Tests.Flattening;

namespace EqSim.Language.Tests.Conversion;

public class LayoutTests
{
    private static readonly string[] Gaps = ["", "", " ", "\n  ", " /* a, (b) */ ", " // c)\n"];

    [Fact]
    public void HoweverModifiersAreOrderedAndSpacedTheirValuesAndCommentsAreKept()
    {
        var random = new Random(1);
        for (int round = 0; round < 300; round++)
        {
            string Gap() => Gaps[random.Next(Gaps.Length)];
            string List(string[] items) =>
                items.Length == 0 && random.Next(2) == 0
                    ? ""
                    : $"{Gap()}({string.Join(",", items.Select(item => Gap() + item + Gap()))})";
            string[] Some(params string[] items) =>
                [.. items.Where(_ => random.Next(3) > 0).OrderBy(_ => random.Next())];
            string[] clip = Some("atInit = true", "strict = false", "old = 1", $"limit{Gap()}={Gap()}7");
            string[] line = Some($"c{Gap()}= 2", $"k ={Gap()}(1 + 2)");
            string[] pipe = Some("r = 5");
            string body =
                $"Lib.Parts.Clip clip{List(clip)}{Gap()}; Lib.Parts.Line line{List(line)}; Lib{Gap()}.Parts.Hot pipe{List(pipe)};";
            var project = new OldProject();

            string converted = project.Converted(body, out _);
            Flat flat = project.Flatten($"model M {converted} end M;");

            double c = line.Any(item => item[0] == 'c') ? 2 : 0;
            double k = line.Any(item => item[0] == 'k') ? 3 : 0;
            Assert.Equal(
                (
                    body,
                    clip.Any(item => item[0] == 'l') ? 7 : 1,
                    c * (1 + k),
                    1,
                    pipe.Length > 0 ? 5 : 1,
                    Comments(body)
                ),
                (body, flat["clip.top"], flat["line.y"], flat["pipe.heated"], flat["pipe.r"], Comments(converted))
            );
        }
    }

    private static int Comments(string text) => Regex.Count(text, @"/\*|//");
}
