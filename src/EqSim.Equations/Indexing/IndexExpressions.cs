using EqSim.Symbolic;

namespace EqSim.Equations;

/// <summary>
/// Reads expressions of iterators and constants as <see cref="Subscript"/>s. One that has a case for the ends of a
/// range or for every other element, such as <c>mod(i, n) + 1</c> or <c>i == 1</c>, is one on each of a few boxes.
/// </summary>
/// <param name="iterators">The variable of each axis.</param>
public sealed class IndexExpressions(IReadOnlyList<int> iterators)
{
    // More parts than this are no longer a set with some special cases.
    private const int MostParts = 64;

    // A line with larger numbers could overflow when it is combined with others.
    private const long Largest = int.MaxValue;

    /// <summary>
    /// Divides a box into parts on each of which every expression is a subscript. A condition is then 0 or 1
    /// throughout.
    /// </summary>
    /// <returns>Null if that is not possible with a few parts, or if a value is not whole.</returns>
    public List<(IndexBox Box, IndexMap Values)>? Resolve(IndexBox box, IReadOnlyList<Expr> expressions)
    {
        List<(IndexBox Box, IndexMap Values)> resolved = [];
        var pending = new Queue<IndexBox>([box]);
        while (pending.Count > 0 && resolved.Count + pending.Count <= MostParts)
        {
            IndexBox part = pending.Dequeue();
            var reading = new BoxReader(iterators, part);
            Subscript?[] values = [.. expressions.Select(reading.Of)];
            if (reading.Parts is { } parts)
            {
                parts.ForEach(pending.Enqueue);
            }
            else if (Array.TrueForAll(values, value => value is { } known && reading.IsWhole(known)))
            {
                resolved.Add((part, new IndexMap(Array.ConvertAll(values, value => value!.Value))));
            }
            else
            {
                return null;
            }
        }

        resolved.Sort((left, right) => IndexBox.CompareFirstPoints(left.Box, right.Box));
        return pending.Count == 0 ? resolved : null;
    }

    /// <summary>The value of an expression at one point; NaN if it reads anything but these iterators.</summary>
    public double ValueAt(Expr node, int[] point) =>
        node.Op switch
        {
            Op.Constant => node.Value,
            Op.Variable when AxisOf(iterators, node) is >= 0 and var axis => point[axis],
            Op.Event => ValueAt(node[0], point),
            Op.If when ValueAt(node[0], point) is not double.NaN and var condition => ValueAt(
                node[condition != 0 ? 1 : 2],
                point
            ),
            Op.Output when ListedElement.Is(node) && ValueAt(node[0][0], point) is >= 1 and var position => position
            < node[0].Arguments.Length
                ? ValueAt(node[0][(int)position], point)
                : double.NaN,
            var op when op.IsUnary() && ValueAt(node[0], point) is not double.NaN and var operand => Arithmetic.Apply(
                op,
                operand
            ),
            var op
                when op.IsBinary()
                    && ValueAt(node[0], point) is not double.NaN and var left
                    && ValueAt(node[1], point) is not double.NaN and var right => Arithmetic.Apply(op, left, right),
            _ => double.NaN,
        };

    private static int AxisOf(IReadOnlyList<int> iterators, Expr leaf)
    {
        int axis = leaf.Op == Op.Variable ? iterators.Count - 1 : -1;
        while (axis >= 0 && iterators[axis] != leaf.Index)
        {
            axis--;
        }

        return axis;
    }

    /// <summary>Reads expressions on one box. Values need not be whole on the way.</summary>
    private sealed class BoxReader(IReadOnlyList<int> iterators, IndexBox box)
    {
        private const int LongestPeriod = 16;

        /// <summary>
        /// Set if an expression could be read on each of these parts of the box, though not on the whole.
        /// </summary>
        public List<IndexBox>? Parts { get; private set; }

        public bool IsWhole(Subscript line) =>
            Numerator(line, Ends(line).First) % line.Divisor == 0 && line.Factor * Ends(line).Step % line.Divisor == 0;

        public Subscript? Of(Expr node)
        {
            Subscript? line = Parts is null ? Read(node) : null;
            return
                line is { } found
                && Math.Max(Math.Abs(found.Factor), Math.Max(Math.Abs(found.Offset), found.Divisor)) > Largest
                ? null
                : line;
        }

        private static long Numerator(Subscript line, long coordinate) => (line.Factor * coordinate) + line.Offset;

        private static Subscript Negated(Subscript line) => new(line.Axis, -line.Factor, -line.Offset, line.Divisor);

        private static Subscript Truth(bool holds) => Subscript.Constant(holds ? 1 : 0);

        private static Subscript? Sum(Subscript left, Subscript right) =>
            left.IsConstant || right.IsConstant || left.Axis == right.Axis
                ? new Subscript(
                    Math.Max(left.Axis, right.Axis),
                    (left.Factor * right.Divisor) + (right.Factor * left.Divisor),
                    (left.Offset * right.Divisor) + (right.Offset * left.Divisor),
                    left.Divisor * right.Divisor
                )
                : null;

        private static Subscript Scaled(Subscript line, long factor, long divisor) =>
            new(line.Axis, line.Factor * factor, line.Offset * factor, line.Divisor * divisor);

        private IndexRange Ends(Subscript line) => line.IsConstant ? IndexRange.Single(0) : box[line.Axis];

        private Subscript? Read(Expr node) =>
            node.Op switch
            {
                Op.Constant when Math.Abs(node.Value) <= Largest && node.Value == Math.Floor(node.Value) =>
                    Subscript.Constant((long)node.Value),
                Op.Variable when AxisOf(iterators, node) is >= 0 and var axis => box[axis].Count == 1
                    ? Subscript.Constant(box[axis].First)
                    : Subscript.Along(axis),
                Op.Event => Of(node[0]),
                Op.If => Of(node[0]) is { IsConstant: true } condition ? Of(node[condition.Offset != 0 ? 1 : 2]) : null,
                Op.Floor or Op.Ceiling or Op.Truncate => Quotient(node[0]) is { } line ? Rounded(node.Op, line) : null,
                var op when op.IsUnary() => Of(node[0]) is { } operand ? Unary(op, operand) : null,
                var op when op.IsRelation() => Compared(node[0]) is { } left && Compared(node[1]) is { } right
                    ? Binary(op, left, right)
                    : null,
                var op when op.IsBinary() => Of(node[0]) is { } left && Of(node[1]) is { } right
                    ? Binary(op, left, right)
                    : null,
                _ => null,
            };

        // Beside a whole number, any fraction compares as a half does.
        private Subscript? Compared(Expr side) =>
            side.IsConstant && Math.Abs(side.Value) <= Largest && side.Value % 1 != 0
                ? new Subscript(-1, 0, (2 * (long)Math.Floor(side.Value)) + 1, 2)
                : Of(side);

        // A fraction is exact here and rounded in a run. Only the rounding of one quotient is sure to be the same.
        private Subscript? Quotient(Expr node) =>
            node.Op switch
            {
                Op.Negate => Quotient(node[0]) is { } line ? Negated(line) : null,
                Op.Divide => Of(node[0]) is { } line && Of(node[1]) is { IsConstant: true, Offset: not 0 } divisor
                    ? Scaled(line, divisor.Divisor, divisor.Offset)
                    : null,
                _ => Of(node),
            };

        private Subscript? Unary(Op op, Subscript operand) =>
            op switch
            {
                Op.Negate => Negated(operand),
                Op.Not when operand.IsConstant => Truth(operand.Offset == 0),
                Op.Abs when IsNegative(operand) is { } isNegative => isNegative ? Negated(operand) : operand,
                _ => null,
            };

        private Subscript? Binary(Op op, Subscript left, Subscript right)
        {
            Subscript? difference = Sum(left, Negated(right));
            bool? IsLess() => difference is { } line ? IsNegative(line) : null;
            bool? IsGreater() => difference is { } line ? IsNegative(Negated(line)) : null;
            return op switch
            {
                Op.Add => Sum(left, right),
                Op.Subtract => difference,
                Op.Multiply when right.IsConstant => Scaled(left, right.Offset, right.Divisor),
                Op.Multiply when left.IsConstant => Scaled(right, left.Offset, left.Divisor),
                Op.Min when IsLess() is { } isLess => isLess ? left : right,
                Op.Max when IsLess() is { } isLess => isLess ? right : left,
                Op.Less when IsLess() is { } isLess => Truth(isLess),
                Op.LessOrEqual when IsGreater() is { } isGreater => Truth(!isGreater),
                Op.Equal or Op.NotEqual when IsLess() is { } isLess && IsGreater() is { } isGreater => Truth(
                    (isLess || isGreater) == (op == Op.NotEqual)
                ),
                Op.And when left.IsConstant && right.IsConstant => Truth(left.Offset != 0 && right.Offset != 0),
                Op.Or when left.IsConstant && right.IsConstant => Truth(left.Offset != 0 || right.Offset != 0),
                _ => null,
            };
        }

        // Null if it is so only in a part of the box, which is then cut off.
        private bool? IsNegative(Subscript line)
        {
            IndexRange range = Ends(line);
            bool atFirst = Numerator(line, range.First) < 0;
            if (atFirst == Numerator(line, range.Last) < 0)
            {
                return atFirst;
            }

            long lastLikeFirst =
                line.Factor > 0
                    ? WholeDivision.Floor(-line.Offset - 1, line.Factor)
                    : WholeDivision.Floor(line.Offset, -line.Factor);
            Cut(line.Axis, [range.Between(range.First, lastLikeFirst), range.Between(lastLikeFirst + 1, range.Last)]);
            return null;
        }

        private Subscript? Rounded(Op op, Subscript line)
        {
            bool? roundsUp = op == Op.Truncate ? IsNegative(line) : op == Op.Ceiling;
            return roundsUp switch
            {
                true => Floor(Negated(line)) is { } floor ? Negated(floor) : null,
                false => Floor(line),
                null => null,
            };
        }

        private Subscript? Floor(Subscript line)
        {
            IndexRange range = Ends(line);
            long first = WholeDivision.Floor(Numerator(line, range.First), line.Divisor);
            long last = WholeDivision.Floor(Numerator(line, range.Last), line.Divisor);
            long period = line.Divisor / WholeDivision.CommonDivisor(line.Factor * range.Step, line.Divisor);
            if (first == last)
            {
                return Subscript.Constant(first);
            }

            if (period == 1)
            {
                long remainder = Numerator(line, range.First) - (first * line.Divisor);
                return new Subscript(line.Axis, line.Factor, line.Offset - remainder, line.Divisor);
            }

            if (period <= Math.Min(LongestPeriod, Math.Abs(last - first)))
            {
                Cut(line.Axis, Enumerable.Range(0, (int)period).Select(position => range.Every((int)period, position)));
            }
            else
            {
                // Cuts the box where the first step is.
                IsNegative(Sum(line, Subscript.Constant(first < last ? -first - 1 : -first))!.Value);
            }

            return null;
        }

        private void Cut(int axis, IEnumerable<IndexRange?> ranges) =>
            Parts ??= [.. ranges.OfType<IndexRange>().Select(range => box.With(axis, range))];
    }
}
