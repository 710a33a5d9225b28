/* global totalWithTip */
'use strict';

var form = document.forms[0];

function showTotal() {
  form.total.value = totalWithTip(Number(form.bill.value), Number(form.percent.value)).toFixed(2);
}

form.addEventListener('input', showTotal);
showTotal();
