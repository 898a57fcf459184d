using System.Globalization;
using EqSim.Equations;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;

namespace EqSim.Language.Conversion;

/// <summary>
/// Makes the obvious simplifications of a converted modifier's value: it decides conditions on literals, and does
/// arithmetic on whole numbers. Nothing is rounded, and what it leaves keeps its spelling.
/// </summary>
/// <param name="constantOf">What is known of a reference, such as the full name of an enumeration literal.</param>
internal sealed class ValueSimplifier(Func<ReferenceSyntax, object?> constantOf)
{
    public string Simplify(ExpressionSyntax value) => Simplified(value).Text;

    /// <summary>A Boolean, a whole number or a string; null if the value does not come down to one.</summary>
    public object? ConstantOf(ExpressionSyntax value) => Simplified(value).Constant;

    private static SimplerValue Of(bool truth) => new(truth ? "true" : "false", truth);

    private static SimplerValue? Arithmetic(BinarySign sign, SimplerValue left, SimplerValue right) =>
        (sign, left.Constant, right.Constant) switch
        {
            (BinarySign.Add, long first, long second) => Whole(first + second),
            (BinarySign.Subtract, long first, long second) => Whole(first - second),
            (BinarySign.Multiply, long first, long second) => Whole(first * second),
            (BinarySign.Multiply, 1L, _) => right,
            (BinarySign.Multiply, _, 1L) => left,
            (BinarySign.And, bool truth, _) => truth ? right : left,
            (BinarySign.And, _, bool truth) => truth ? left : right,
            (BinarySign.Or, bool truth, _) => truth ? left : right,
            (BinarySign.Or, _, bool truth) => truth ? right : left,
            (BinarySign.Equal or BinarySign.NotEqual, { } first, { } second) when first.GetType() == second.GetType() =>
                Of(first.Equals(second) == (sign == BinarySign.Equal)),
            (BinarySign.Less, long first, long second) => Of(first < second),
            (BinarySign.LessOrEqual, long first, long second) => Of(first <= second),
            (BinarySign.Greater, long first, long second) => Of(first > second),
            (BinarySign.GreaterOrEqual, long first, long second) => Of(first >= second),
            _ => null,
        };

    private static SimplerValue? Whole(long number) =>
        Math.Abs(number) <= int.MaxValue
            ? new SimplerValue(number.ToString(CultureInfo.InvariantCulture), number, number < 0)
            : null;

    private SimplerValue Simplified(ExpressionSyntax value)
    {
        ExpressionSyntax[] parts = [.. SyntaxWalker.Children(value).OfType<ExpressionSyntax>()];
        SimplerValue[] simpler = Array.ConvertAll(parts, Simplified);
        return value switch
        {
            BooleanSyntax truth => Of(truth.Value),
            NumberSyntax { IsInteger: true, Value: <= int.MaxValue } number => new SimplerValue(
                value.Span.Text,
                (long)number.Value
            ),
            StringSyntax text => new SimplerValue(value.Span.Text, text.Value),
            ReferenceSyntax reference when constantOf(reference) is { } constant => new SimplerValue(
                value.Span.Text,
                constant
            ),
            UnarySyntax { Sign: UnarySign.Not } when simpler[0].Constant is bool truth => Of(!truth),
            UnarySyntax { Sign: UnarySign.Minus } when simpler[0].Constant is long number => Whole(-number),
            IfExpressionSyntax when simpler[0].Constant is bool truth => simpler[truth ? 1 : 2],
            IfExpressionSyntax => Choice(simpler),
            BinarySyntax binary => Arithmetic(binary.Sign, simpler[0], simpler[1]),
            _ => null,
        } ?? Assembled(value, parts, simpler);
    }

    // The span of an elseif starts at its condition, so an if-expression is written anew.
    private static SimplerValue Choice(SimplerValue[] simpler)
    {
        string otherwise = simpler[2].Text.StartsWith("if ", StringComparison.Ordinal) ? "else" : "else ";
        return new SimplerValue(
            $"if {simpler[0].Text} then {simpler[1].Text} {otherwise}{simpler[2].Text}",
            IsCompound: true
        );
    }

    private static SimplerValue Assembled(ExpressionSyntax value, ExpressionSyntax[] parts, SimplerValue[] simpler)
    {
        bool isOperation = value is UnarySyntax or BinarySyntax or RangeSyntax;
        IEnumerable<TextChange> changes = parts
            .Zip(simpler, (part, result) => (part, result))
            .Where(pair => pair.result.Text != pair.part.Span.Text)
            .Select(pair => new TextChange(
                pair.part.Span.Start - value.Span.Start,
                pair.part.Span.End() - value.Span.Start,
                isOperation && pair.result.IsCompound && !IsParenthesised(pair.part.Span)
                    ? $"({pair.result.Text})"
                    : pair.result.Text
            ));
        return new SimplerValue(TextChange.Apply(value.Span.Text, changes), IsCompound: isOperation);
    }

    private static bool IsParenthesised(SourceSpan span) =>
        span.File!.Text[span.Start - 1] == '(' && span.File.Text[span.End()] == ')';

    /// <param name="Constant">A Boolean, a whole number, a string or a literal's full name, if it is one.</param>
    private sealed record SimplerValue(string Text, object? Constant = null, bool IsCompound = false);
}
