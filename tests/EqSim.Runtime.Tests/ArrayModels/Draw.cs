using System.Globalization;
using CsCheck;

namespace EqSim.Runtime.Tests.ArrayModels;

/// <summary>The body of a model, and the values that are set from outside.</summary>
internal sealed record ArrayModel(string Body, params Setting[] Settings);

/// <summary>Seeded choices, and the phrases that several kinds of model use.</summary>
internal sealed class Draw(int seed)
{
    // Random draws much the same from seeds that lie close together.
    private readonly Random random = new((int)new PCG((uint)seed, 20_261_231).Next(int.MaxValue));

    public T OneOf<T>(params T[] choices) => choices[random.Next(choices.Length)];

    public string Maybe(string text) => OneOf(text, "");

    public int Between(int least, int greatest) => random.Next(least, greatest + 1);

    public int Size() => Between(7, 14);

    /// <summary>With digits enough that no two events fall together by chance.</summary>
    public string Number(double least, double greatest) =>
        (least + ((greatest - least) * random.NextDouble())).ToString("0.0000", CultureInfo.InvariantCulture);

    /// <summary>In any order, each on a line of its own.</summary>
    public string Shuffled(params string[] lines)
    {
        random.Shuffle(lines);
        return string.Join("\n  ", lines);
    }

    /// <summary>Either way round.</summary>
    public string Equation(string left, string right) =>
        OneOf($"{left} = {right};", $"{left} = {right};", $"({right})*1 = {left};");

    /// <summary>A vector of values between 0.5 and 2, in one of the ways that one is written.</summary>
    public string Positive(int count) =>
        OneOf(
            $"fill({Number(0.5, 2)}, {count})",
            $"{{1.2 + 0.5*sin({Number(1, 2)}*k) for k in 1:{count}}}",
            $"{{if k == {Between(1, count)} then 2 else 0.6 + k/{count + 1} for k in 1:{count}}}",
            $"linspace({Number(0.5, 1)}, {Number(1.5, 2)}, {count})",
            $"cat(1, {{0.7, 1.9}}, fill({Number(0.5, 2)}, {count - 2}))",
            Literal(count)
        );

    public string Literal(int count) =>
        $"{{{string.Join(", ", Enumerable.Range(0, count).Select(_ => Number(0.5, 2)))}}}";

    /// <summary>A smooth term that is bounded if its argument is.</summary>
    public string Smooth(string argument) =>
        OneOf("A", "(-A)", "sin(A)", "tanh(A)", "0.3*A", "A/(2 + A^2)", "cos(time)*A", "exp(-A^2)")
            .Replace("A", $"({argument})");

    /// <summary>An element of a vector of n that is near element i, or is related to it in another way.</summary>
    public string Neighbour(string vector, string i = "i", string n = "n") =>
        OneOf(
                "V[I]",
                "V[N + 1 - I]",
                "V[mod(I, N) + 1]",
                "V[mod(I - 2, N) + 1]",
                "V[if I == N then 1 else I + 1]",
                "V[max(I - 1, 1)]",
                "V[min(I + 2, N)]",
                "V[div(I + 1, 2)]",
                "V[1]",
                "V[end]",
                "(if I == 1 then 0.4 else V[I - 1])",
                "(if I < N then V[I + 1] else -0.2)",
                "(if I > 2 and I < N - 1 then V[I - 2] - V[I + 2] else 0)",
                "(if mod(I, 2) == 0 then V[I - 1] else V[I])",
                "(if 2*I <= N then V[2*I] else 0.1*I)"
            )
            .Replace("V", vector)
            .Replace("I", i)
            .Replace("N", n);
}
