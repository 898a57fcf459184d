using System.Globalization;
using System.Runtime.CompilerServices;
using EqSim.Execution.Values;
using static EqSim.Externals.MatrixFiles;

namespace EqSim.Externals;

/// <summary>
/// Reads the text format of the table blocks. It makes no strings, since a year of weather is a quarter of a million
/// numbers.
/// </summary>
internal ref struct TextMatrix
{
    private readonly int length;
    private ReadOnlySpan<char> linesLeft;
    private ReadOnlySpan<char> wordsLeft;

    // Counts from 0.
    private int line = -1;

    private TextMatrix(string text)
    {
        length = text.Length;
        linesLeft = text.AsSpan();
    }

    /// <summary>Null if there is none of that name.</summary>
    /// <param name="text">Its lines end in \n.</param>
    public static Tensor? Read(string text, string name) =>
        text.StartsWith("#1", StringComparison.Ordinal)
            ? new TextMatrix(text).Find(name)
            : throw Malformed($"a table file must start with #1, unless its name ends in .csv or .mat.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsSeparator(char letter) => letter is ' ' or '\t' or ',' or ';' or '(' or ')';

    private static bool IsType(ReadOnlySpan<char> word) => word is "double" or "float";

    private Tensor? Find(string name)
    {
        while (NextLine())
        {
            if (
                IsType(NextWord())
                && NextWord() is { IsEmpty: false } declared
                && declared.SequenceEqual(name.AsSpan())
            )
            {
                return NextSize() is { } rows && NextSize() is { } columns && NextWord().IsEmpty
                    ? ReadNumbers(rows, columns)
                    : throw Malformed($"line {line + 1} must read: double {name}(rows,columns)");
            }
        }

        return null;
    }

    private Tensor ReadNumbers(int rows, int columns)
    {
        int header = line;
        long declared = (long)rows * columns;

        // The text bounds how many there can be, whatever the header claims.
        double[] numbers = new double[Math.Min(declared, length / 2)];
        int count = 0;
        int wideLine = -1;
        while (NextLine() && NextWord() is var word && !IsType(word))
        {
            int countBefore = count;
            for (; !word.IsEmpty; word = NextWord())
            {
                double number = Number(word, line);
                if (count < numbers.Length)
                {
                    numbers[count] = number;
                }

                count++;
            }

            wideLine = wideLine < 0 && count - countBefore > columns ? line : wideLine;
        }

        // A table may be declared shorter than it is written, to use its first rows only. One that is narrower is
        // being misread.
        if (wideLine >= 0 && count > declared)
        {
            throw Malformed(
                $"line {wideLine + 1} has more than the {columns} columns declared. A comma separates numbers, so decimals take a point."
            );
        }

        return count >= declared
            ? new Tensor([rows, columns], numbers)
            : throw Malformed($"line {header + 1} declares {rows} by {columns} numbers, but {count} follow.");
    }

    private bool NextLine()
    {
        if (linesLeft.IsEmpty)
        {
            return false;
        }

        int end = linesLeft.IndexOf('\n');
        wordsLeft = end < 0 ? linesLeft : linesLeft.Slice(0, end);
        linesLeft = end < 0 ? [] : linesLeft.Slice(end + 1);
        int comment = wordsLeft.IndexOf('#');
        wordsLeft = comment < 0 ? wordsLeft : wordsLeft.Slice(0, comment);
        line++;
        return true;
    }

    /// <summary>Empty at the end of the line.</summary>
    private ReadOnlySpan<char> NextWord()
    {
        ReadOnlySpan<char> rest = wordsLeft;
        int start = 0;
        while (start < rest.Length && IsSeparator(rest[start]))
        {
            start++;
        }

        int end = start;
        while (end < rest.Length && !IsSeparator(rest[end]))
        {
            end++;
        }

        wordsLeft = rest.Slice(end);
        return rest.Slice(start, end - start);
    }

    private int? NextSize() =>
        int.TryParse(NextWord().ToString(), NumberStyles.None, CultureInfo.InvariantCulture, out int size)
            ? size
            : null;
}
