_s_i_g(1/k↑2;k=1;n) _< 2-1/n;
_i_n_t({sin(1-t↑2)/t}×dt;0;1);
{A[i;jk]+B[k]}/e = -(f+p)/i;;
