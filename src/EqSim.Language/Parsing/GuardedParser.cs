using Antlr4.Runtime;
using Antlr4.Runtime.Atn;
using EqSim.Equations;
using EqSim.Language.Generated;

namespace EqSim.Language.Parsing;

/// <summary>The generated parser, made to stop at the first error and before it runs out of stack.</summary>
internal sealed class GuardedParser : ModelicaParser
{
    /// <summary>In grammar rules, of which a pair of parentheses takes nine.</summary>
    private const int GreatestDepth = 1800;

    private const int MostChildren = 4 * ExpressionBuilder.LongestChains;

    private readonly SourceFile file;
    private readonly Action<ParserRuleContext>? onSemicolon;
    private int depth;

    private GuardedParser(
        SourceFile file,
        ITokenStream tokens,
        PredictionMode mode,
        Action<ParserRuleContext>? onSemicolon
    )
        : base(tokens, TextWriter.Null, TextWriter.Null)
    {
        this.file = file;
        this.onSemicolon = onSemicolon;
        RemoveErrorListeners();
        ErrorHandler = new StopAtFirstError();
        Interpreter.PredictionMode = mode;
    }

    /// <summary>
    /// Applies an entry rule. The cheap prediction mode is right whenever it succeeds; only a failure needs the exact
    /// one.
    /// </summary>
    /// <param name="onSemicolon">
    /// May be shown the rule that is about to take a semicolon. What it throws is dropped, since errors of grammar come
    /// first.
    /// </param>
    /// <param name="isOutline">Whether to leave out what an <see cref="OutlineScanner"/> does.</param>
    public static T Parse<T>(
        SourceSpan range,
        bool defersAnnotations,
        Func<ModelicaParser, T> rule,
        Action<ParserRuleContext>? onSemicolon = null,
        bool isOutline = false
    )
    {
        try
        {
            return rule(
                new GuardedParser(
                    range.File!,
                    new UnbufferedTokenStream(
                        isOutline ? new OutlineScanner(range) : new Scanner(range, defersAnnotations),
                        16
                    ),
                    PredictionMode.SLL,
                    onSemicolon
                )
            );
        }
        catch (Exception failure) when (failure is OperationCanceledException or EqSimException)
        {
            return rule(
                new GuardedParser(
                    range.File!,
                    new BufferedTokenStream(new Scanner(range, defersAnnotations)),
                    PredictionMode.LL,
                    null
                )
            );
        }
    }

    public override IToken Consume()
    {
        if (CurrentToken.Type == Semicolon)
        {
            onSemicolon?.Invoke(Context);
        }
        else if (
            Context.ChildCount > MostChildren
            && CurrentToken.Type is Plus or Minus or Times or Divide or And or Or or Elseif
        )
        {
            // The builder would refuse it too, but only once its tree had filled the memory.
            throw ExpressionBuilder.ChainTooLong(CurrentToken.SpanIn(file));
        }

        return base.Consume();
    }

    public override void EnterRule(ParserRuleContext localctx, int state, int ruleIndex)
    {
        if (++depth > GreatestDepth)
        {
            throw new EqSimException(
                SyntaxCodes.NestedTooDeeply,
                "This is nested too deeply.",
                CurrentToken.SpanIn(file),
                "Give the inner parts names of their own. A long chain of 'else if' can be written with 'elseif'."
            );
        }

        base.EnterRule(localctx, state, ruleIndex);
    }

    public override void ExitRule()
    {
        depth--;
        base.ExitRule();
    }

    private Exception Failure(RecognitionException error) =>
        Interpreter.PredictionMode == PredictionMode.SLL
            ? new OperationCanceledException()
            : new EqSimException(new SyntaxErrorExplainer(this, file, error).Explain());

    private sealed class StopAtFirstError : DefaultErrorStrategy
    {
        public override void Sync(Parser recognizer) { }

        public override void ReportError(Parser recognizer, RecognitionException e) =>
            throw ((GuardedParser)recognizer).Failure(e);

        public override IToken RecoverInline(Parser recognizer) =>
            throw ((GuardedParser)recognizer).Failure(new InputMismatchException(recognizer));
    }
}
