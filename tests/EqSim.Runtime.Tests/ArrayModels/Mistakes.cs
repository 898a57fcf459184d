namespace EqSim.Runtime.Tests.ArrayModels;

/// <summary>Models with one fault, which mostly lies in a single element.</summary>
internal static class Mistakes
{
    public static ArrayModel Wrong(Draw draw)
    {
        int n = draw.Size();
        int at = draw.Between(2, n - 1);
        string outputs = draw.OneOf(
            "for i in 1:n loop y[i] = x[i + 1]; end for;",
            "for i in 1:n loop y[i] = if i == 2 then 0 else x[i - 1]; end for;",
            "for i in 2:n loop y[i] = x[i]; end for;",
            $"y = x; y[{at}] = 1;",
            $"y[1:{at}] = x[1:{at}]; y[{at}:n - 1] = 2*x[{at}:n - 1];",
            "for i in 1:n loop y[div(i + 1, 2)] = sin(x[i]); end for;",
            "y = x[1:n - 1];",
            "y[2:n] = y[1:n - 1]; y[1] = y[n];",
            $"for i in 1:n loop y[i] = x[i]/(i - {at}); end for;",
            $"for i in 1:n loop y[i] = sqrt(if i == {at} and time > 0.5 then -x[i] else x[i]); end for;",
            $"for i in 1:n loop y[i]^2 + y[i] = if i == {at} then -x[i] else x[i]; end for;",
            $"y = x; for i in 1:n loop assert(time < 0.5 or i < {at}, \"too late\"); end for;",
            $"y = x; for i in 1:n loop assert(k[i] < {at}, \"k is \" + String(k[i])); end for;",
            "y = x; for i in 1:n loop when time > 0.5 then reinit(k[i], 0); end when; end for;",
            $"y = x; initial equation x[{at}] = 7;",
            "y = 2*x; initial equation y = x;"
        );
        return new ArrayModel(
            $$"""
            parameter Integer n = {{n}};
            parameter Real k[n] = {i for i in 1:n};
            Real x[n](start = {{draw.Literal(n)}}, each fixed = true), y[n];
            equation
              der(x) = 0.1*sin(y) - x;
              {{outputs}}
            """
        );
    }
}
