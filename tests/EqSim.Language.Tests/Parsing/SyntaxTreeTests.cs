using EqSim.Equations;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;

namespace EqSim.Language.Tests.Parsing;

public class SyntaxTreeTests
{
    private static readonly StoredDefinitionSyntax Sample = SourceParser.ParseFile(
        new SourceFile("Test.mo", Samples.EveryConstruct)
    );

    private static CompositionSyntax Body => (CompositionSyntax)Sample.Classes[0].Body;

    [Theory]
    [InlineData("a - b - c", "((a Subtract b) Subtract c)")]
    [InlineData("-a^2*b + c", "((Minus ((a Power 2) Multiply b)) Add c)")]
    [InlineData("a./b.*(c .+ d)", "((a ElementwiseDivide b) ElementwiseMultiply (c ElementwiseAdd d))")]
    [InlineData("not a < b and c or d", "(((Not (a Less b)) And c) Or d)")]
    [InlineData("2.*x", "(2. Multiply x)")]
    [InlineData("1:n + 1", "(1 to (n Add 1))")]
    [InlineData("if a then 1 elseif b then 2 else 3 + 4", "(a ? 1 : (b ? 2 : (3 Add 4)))")]
    public void OperatorsBindAsTheSpecificationSays(string text, string expected) =>
        Assert.Equal(expected, Show(SourceParser.ParseExpression(new SourceFile("", text))));

    [Fact]
    public void AClassKeepsItsPrefixesDescriptionAndAnnotation()
    {
        ClassSyntax model = Sample.Classes.Single();

        Assert.Equal(
            ("A.B", "M", ClassKind.Model, "one two"),
            (Sample.Within.ToString(), model.Name, model.Kind, model.Description)
        );
        Assert.Equal(Prefixes.Final | Prefixes.Encapsulated | Prefixes.Partial, model.Prefixes);
        Assert.Equal("2", model.Annotation.Find("experiment").Find("StopTime").Value.Span.Text);
        Assert.Equal(
            [
                ClassKind.Type,
                ClassKind.Type,
                ClassKind.Function,
                ClassKind.ExpandableConnector,
                ClassKind.OperatorRecord,
                ClassKind.Model,
                ClassKind.Function,
            ],
            Body.Elements.OfType<ClassSyntax>().Select(member => member.Kind)
        );
    }

    [Fact]
    public void EachImportGetsItsAlias() =>
        Assert.Equal(
            ["D=C.D", "E=C.D", "=C", "F=C.F", "G=C.G"],
            Body.Elements.OfType<ImportSyntax>().Select(import => $"{import.Alias}={import.Name}")
        );

    [Fact]
    public void AnExtendsClauseCanBreakAndRedeclare()
    {
        IReadOnlyList<ArgumentSyntax> arguments = Body.Elements.OfType<ExtendsSyntax>().Single().Modification.Arguments;

        Assert.True(
            arguments
                is [
                    BreakElementSyntax { Name: "x" },
                    BreakConnectionSyntax,
                    ElementModificationSyntax { Modification.RemovesValue: true },
                    _,
                ]
        );
        Assert.True(
            arguments[3]
                is RedeclarationSyntax
                {
                    IsEach: true,
                    IsFinal: true,
                    Element: ClassSyntax { Name: "P", Prefixes: Prefixes.Redeclare | Prefixes.Final }
                }
        );
    }

    [Fact]
    public void DimensionsAfterTheNameComeFirst()
    {
        var function = (CompositionSyntax)Body.Elements.OfType<ClassSyntax>().Last().Body;

        Assert.True(
            ((ComponentSyntax)function.Elements[0]).Dimensions
                is [ColonSyntax, NumberSyntax { Value: 3, IsInteger: true }]
        );
        Assert.True(
            function.External is { Language: "C", Symbol: "h", Arguments.Count: 2, Result.Parts: [{ Name: "y" }] }
        );
    }

    [Fact]
    public void TheExtensionsHaveTheirOwnNodes()
    {
        Assert.Equal(
            [Prefixes.Dynamic, Prefixes.Input | Prefixes.Message],
            Body.Elements.OfType<ComponentSyntax>()
                .Where(component => component.Name is "cars" or "jobs")
                .Select(component => component.Prefixes)
        );
        Assert.True(
            Body.Sections[1].Clauses
                is [
                    ConnectSyntax,
                    EqualitySyntax { Left: TupleSyntax { Elements: [not null, null, not null] } },
                    IfSyntax { IsDynamic: true },
                    _,
                ]
        );
        Assert.True(
            Body.Sections[1].Clauses[3]
                is ForSyntax { Body: [WhenSyntax { Branches: [{ Body: [CreateSyntax] }, { Body: [RemoveSyntax] }] }] }
        );
        Assert.True(Body.Sections[2].Clauses[3] is SendSyntax { Delay: NumberSyntax { Value: 2 } });
    }

    [Fact]
    public void TheExtensionsWordsRemainNames()
    {
        const string Text = """
            model M
              dynamic after[2]; input message.Job send; message message;
            equation
              dynamic = 1; create(1); remove.x = send;
            algorithm
              send := after; remove[1] := 2;
            end M;
            """;
        var body = (CompositionSyntax)SourceParser.ParseFile(new SourceFile("", Text)).Classes[0].Body;

        Assert.Equal(
            ["dynamic after None", "message.Job send Input", "message message None"],
            body.Elements.Cast<ComponentSyntax>().Select(part => $"{part.Type} {part.Name} {part.Prefixes}")
        );
        Assert.True(
            body.Sections
                is [
                    { Clauses: [EqualitySyntax, CallClauseSyntax, EqualitySyntax] },
                    { Clauses: [AssignmentSyntax, AssignmentSyntax] },
                ]
        );
    }

    [Fact]
    public void EscapesAreResolvedInStringsAndUnifiedInNames()
    {
        Assert.Equal(
            "a\"\n\\",
            ((StringSyntax)SourceParser.ParseExpression(new SourceFile("", """ "a\"\n\\" """))).Value
        );
        Assert.Equal("""'?\''""", SourceParser.ParseExpression(new SourceFile("", """'\?\''""")).ToString());
    }

    [Fact]
    public void AMalformedAnnotationFailsOnlyWhenItIsRead()
    {
        AnnotationSyntax annotation = SourceParser
            .ParseFile(new SourceFile("", "model M\nannotation(Icon(= 1)); end M;"))
            .Classes[0]
            .Annotation;

        Assert.Null(annotation.Find("experiment"));
        Assert.Equal(2, Assert.Throws<EqSimException>(() => annotation.Find("Icon")).Error.Location.Line);
    }

    [Fact]
    public void ManyThreadsCanParseAtOnce() =>
        Parallel.For(0, 200, _ =>
            Assert.Equal(
                Body.Elements.Count,
                ((CompositionSyntax)SourceParser.ParseFile(new SourceFile("", Samples.EveryConstruct)).Classes[0].Body)
                    .Elements
                    .Count
            )
        );

    private static string Show(ExpressionSyntax expression) =>
        expression switch
        {
            BinarySyntax binary => $"({Show(binary.Left)} {binary.Sign} {Show(binary.Right)})",
            UnarySyntax unary => $"({unary.Sign} {Show(unary.Operand)})",
            RangeSyntax range => $"({Show(range.Start)} to {Show(range.Stop)})",
            IfExpressionSyntax choice => $"({Show(choice.Condition)} ? {Show(choice.Then)} : {Show(choice.Else)})",
            _ => expression.Span.Text,
        };
}
