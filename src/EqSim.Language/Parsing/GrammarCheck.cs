using Antlr4.Runtime;
using Antlr4.Runtime.Atn;
using EqSim.Equations;
using EqSim.Language.Generated;

namespace EqSim.Language.Parsing;

internal enum EntryRule
{
    File,
    Expression,
    Modification,
}

/// <summary>
/// The generated parser, made to stop at the first error and before it runs out of stack. It is too slow to read
/// libraries with, but knows what could have stood in the place of a fault.
/// </summary>
internal sealed class GrammarCheck : ModelicaParser
{
    private const int MostChildren = 4 * TokenCursor.LongestChains;

    private readonly SourceFile file;
    private int depth;

    private GrammarCheck(SourceSpan range, bool defersAnnotations)
        : base(new BufferedTokenStream(new ScannedTokens(range, defersAnnotations)), TextWriter.Null, TextWriter.Null)
    {
        file = range.File!;
        RemoveErrorListeners();
        ErrorHandler = new StopAtFirstError();
        Interpreter.PredictionMode = PredictionMode.LL;
    }

    /// <exception cref="EqSimException">The text does not fit the grammar.</exception>
    public static void Run(SourceSpan range, bool defersAnnotations, EntryRule rule)
    {
        var parser = new GrammarCheck(range, defersAnnotations);
        _ = rule switch
        {
            EntryRule.File => parser.storedDefinition(),
            EntryRule.Expression => parser.standaloneExpression(),
            _ => (ParserRuleContext)parser.standaloneModification(),
        };
    }

    public override IToken Consume() =>
        Context.ChildCount > MostChildren
        && CurrentToken.Type is Plus or Minus or Times or Divide or And or Or or Elseif
            ? throw TokenCursor.ChainTooLong(CurrentToken.SpanIn(file))
            : base.Consume();

    public override void EnterRule(ParserRuleContext localctx, int state, int ruleIndex)
    {
        if (++depth > TokenCursor.GreatestDepth)
        {
            throw TokenCursor.NestedTooDeeply(CurrentToken.SpanIn(file));
        }

        base.EnterRule(localctx, state, ruleIndex);
    }

    public override void ExitRule()
    {
        depth--;
        base.ExitRule();
    }

    private EqSimException Failure(RecognitionException error) =>
        new(new SyntaxErrorExplainer(this, file, error).Explain());

    private sealed class StopAtFirstError : DefaultErrorStrategy
    {
        public override void Sync(Parser recognizer) { }

        public override void ReportError(Parser recognizer, RecognitionException e) =>
            throw ((GrammarCheck)recognizer).Failure(e);

        public override IToken RecoverInline(Parser recognizer) =>
            throw ((GrammarCheck)recognizer).Failure(new InputMismatchException(recognizer));
    }

    private sealed class ScannedTokens(SourceSpan range, bool defersAnnotations) : ITokenSource
    {
        private readonly Scanner scanner = new(range, defersAnnotations);

        public int Line => 0;

        public int Column => 0;

        public ICharStream? InputStream => null;

        public string SourceName => range.File!.Path;

        public ITokenFactory TokenFactory { get; set; } = CommonTokenFactory.Default;

        public IToken NextToken()
        {
            Token token = scanner.Next();
            return new CommonToken(token.Type) { StartIndex = token.Start, StopIndex = token.End - 1 };
        }
    }
}
