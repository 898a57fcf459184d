using System.Collections;
using System.Reflection;
using EqSim.Equations;
using EqSim.Language.Loading;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;

namespace EqSim.Language.Tests.Parsing;

/// <summary>Holds the outline of a file, with all its gaps read, to the tree of the whole file.</summary>
public class OutlineTests
{
    private const string Misleading = """
        package P "end P;"
          package P "first" // end P;
            package P = Q;
            model P /* end P; */ Real x[2]; equation x[end] = 1; annotation(a = "end P;"); end P;
          end P;
          function f input Real x; algorithm g(function f(x = 1)); g(function f.h()); end f;
          redeclare function extends g(x = 1) "second" algorithm y := x; end g;
          replaceable model M end M constrainedby N "third" annotation(b = 1);
          replaceable model O "fourth" annotation(c = 1); end O constrainedby N "fifth";
          operator record C operator '+' function add end add; end '+'; end C;
        protected
          constant .A.B b(c = ")", d(redeclare constant Real e(f = 1)) = {(1)}) = g(2), h(i = 1);
          constant Real j = k(1);
          constant Real change(start = 1);
        end P;
        """;

    [Theory]
    [InlineData(Samples.EveryConstruct)]
    [InlineData(Misleading)]
    public void AnOutlineGivesTheSameTree(string text)
    {
        var file = new SourceFile("Test.mo", text);

        Assert.Equal(Show(SourceParser.ParseFile(file)), Show(SourceParser.ParseOutline(file)));
    }

    [Theory]
    [InlineData("model Bad Real x = ; end Bad;")]
    [InlineData("package Bad model Inner end Other; end Bad;")]
    [InlineData("constant Data bad(a = = 1);")]
    public void AFaultInAGapShowsOnlyWhenThatIsRead(string faulty)
    {
        var file = new SourceFile("Test.mo", $"package P\n model Good Real x; end Good;\n {faulty}\n end P;");
        Diagnostic expected = Assert.Throws<EqSimException>(() => SourceParser.ParseFile(file)).Error;

        var body = (CompositionSyntax)SourceParser.ParseOutline(file).Classes[0].Body;

        Assert.Contains("Real", Show(body.Named[0]));
        Diagnostic found = Assert.Throws<EqSimException>(() => Show(body.Named[1])).Error;
        Assert.Equal((expected.Message, expected.Location), (found.Message, found.Location));
    }

    [Fact]
    public void OnlyALibrarysUnusedClassesGoUnread()
    {
        var store = FileStore.InMemory([
            new("libs/L/package.mo", "package L end L;"),
            new("libs/L/P.mo", "within L; package P model Good end Good; model Bad Real; end Bad; end P;"),
        ]);

        Assert.Null(Flattener.Flatten(ModelLibrary.Load([], ["libs"], store), "L.P.Good").Error);
        Assert.NotNull(Flattener.Flatten(ModelLibrary.Load([], ["libs"], store), "L.P.Bad").Error);
        Assert.NotNull(Flattener.Flatten(ModelLibrary.Load(["libs/L"], [], store), "L.P.Good").Error);
    }

    private static string Show(object node) =>
        node switch
        {
            null or SourceFile => "",
            SourceSpan span => $"@{span.Start}+{span.Length}",
            string or ValueType => node.ToString(),
            IEnumerable items => $"[{string.Join(',', items.Cast<object>().Select(Show))}]",
            _ => $"{node.GetType().Name}({string.Join(',', PartsOf(node).Select(Show))})",
        };

    private static IEnumerable<object> PartsOf(object node) =>
        node.GetType()
            .GetProperties()
            .Where(property => property.GetMethod.IsPublic)
            .Select(property => property.GetMethod.Invoke(node, BindingFlags.DoNotWrapExceptions, null, [], null));
}
